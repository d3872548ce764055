#include "logic/disk.hpp"

namespace musper {

template <class Answer, class Ask>
Answer Disk::answer(std::map<std::string, Answer> Record::*kind, const std::filesystem::path& path,
                    Ask ask) const {
  if (replayed_ != nullptr) {
    const auto known = (replayed_->*kind).find(path.string());
    if (known == (replayed_->*kind).end())
      throw std::runtime_error(path.string() + " was not read when the task was first loaded");
    return known->second;
  }
  std::error_code ignored;
  Answer given = ask(ignored);
  if (written_ != nullptr) (written_->*kind).emplace(path.string(), given);
  return given;
}

Source Disk::read(const std::filesystem::path& path, Warnings& warnings) const {
  return {path.string(),
          answer(&Record::texts, path, [&](std::error_code&) { return read_source(path, warnings).text; }),
          true};
}

std::filesystem::file_type Disk::type_of(const std::filesystem::path& path) const {
  return answer(&Record::types, path, [&](std::error_code& error) { return status(path, error).type(); });
}

std::filesystem::path Disk::absolute(const std::filesystem::path& path) const {
  return answer(&Record::absolute_paths, path,
                [&](std::error_code& error) { return std::filesystem::absolute(path, error).string(); });
}

std::filesystem::path Disk::identity(const std::filesystem::path& path) const {
  return answer(&Record::identities, path,
                [&](std::error_code& error) { return weakly_canonical(path, error).string(); });
}

}  // namespace musper
