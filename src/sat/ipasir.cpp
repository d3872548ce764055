#include <dlfcn.h>

#include <mutex>

#include "musper/error.hpp"
#include "sat/ipasir_codes.hpp"

namespace musper {
namespace {

/// A loaded shared object and its entry points.
class Library {
 public:
  explicit Library(const std::filesystem::path& path) : name_(path.string()) {
    // A bare name means a file here if there is one, and else a library on the loader's path.
    std::error_code ignored;
    const auto full = std::filesystem::exists(path, ignored) ? std::filesystem::absolute(path) : path;
    handle_.reset(dlopen(full.c_str(), RTLD_NOW | RTLD_LOCAL));
    if (!handle_) throw InputError(name_, 0, std::string("cannot load this solver: ") + dlerror());
    find(init, "ipasir_init");
    find(release, "ipasir_release");
    find(add, "ipasir_add");
    find(assume, "ipasir_assume");
    find(solve, "ipasir_solve");
    find(value, "ipasir_val");
    find(failed, "ipasir_failed");
    find(set_terminate, "ipasir_set_terminate");
  }

  void* (*init)() = nullptr;
  void (*release)(void*) = nullptr;
  void (*add)(void*, int32_t) = nullptr;
  void (*assume)(void*, int32_t) = nullptr;
  int (*solve)(void*) = nullptr;
  int32_t (*value)(void*, int32_t) = nullptr;
  int (*failed)(void*, int32_t) = nullptr;
  void (*set_terminate)(void*, void*, int (*)(void*)) = nullptr;
  /// Solvers often set up shared tables when they are made.
  std::mutex constructing;

 private:
  struct Closer {
    void operator()(void* handle) const { dlclose(handle); }
  };

  template <class Function>
  void find(Function*& function, const char* symbol) {
    function = reinterpret_cast<Function*>(dlsym(handle_.get(), symbol));
    if (function == nullptr)
      throw InputError(name_, 0, std::string("not an IPASIR solver: it lacks ") + symbol);
  }

  std::string name_;
  std::unique_ptr<void, Closer> handle_;
};

class Ipasir : public Solver {
 public:
  explicit Ipasir(std::shared_ptr<Library> library)
      : library_(std::move(library)), solver_(library_->init()) {
    library_->set_terminate(solver_, &stop_, [](void* stop) {
      return static_cast<std::stop_token*>(stop)->stop_requested() ? 1 : 0;
    });
  }
  ~Ipasir() override { library_->release(solver_); }

  void add_clause(std::span<const int> literals) override {
    for (const int literal : literals) library_->add(solver_, literal);
    library_->add(solver_, 0);
  }
  Answer solve(std::span<const int> assumptions, const std::stop_token& stop) override {
    stop_ = stop;
    for (const int literal : assumptions) library_->assume(solver_, literal);
    return sat::answer_of(library_->solve(solver_));
  }
  bool value(int variable) override { return library_->value(solver_, variable) > 0; }
  bool failed(int assumption) override { return library_->failed(solver_, assumption) != 0; }

 private:
  std::shared_ptr<Library> library_;
  void* solver_;
  std::stop_token stop_;
};

}  // namespace

SolverFactory ipasir_solver(const std::filesystem::path& library) {
  return [loaded = std::make_shared<Library>(library)] {
    const std::lock_guard lock(loaded->constructing);
    return std::make_unique<Ipasir>(loaded);
  };
}

}  // namespace musper
