#include "check/claim.hpp"

#include <fmt/format.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "logic/limits.hpp"

namespace musper::check {
namespace {

constexpr int proof_format = 1;

}  // namespace

Claim Claim::read(const std::filesystem::path& file) {
  const auto whole = [&](const nlohmann::json& value, int64_t least, int64_t most) {
    if (!value.is_number_integer() || value.get<int64_t>() < least || value.get<int64_t>() > most)
      throw Rejected(
          fmt::format("{}: {} is no whole number from {} to {}", file.string(), value.dump(), least, most));
    return value.get<int64_t>();
  };
  try {
    const nlohmann::json json = nlohmann::json::parse(std::ifstream(file));
    whole(json.at("format"), proof_format, proof_format);
    const auto count = [&](const char* name) { return static_cast<int>(whole(json.at(name), 0, INT32_MAX)); };
    const auto bound = [&](const char* name, int most) {
      return json.contains(name) ? std::optional(static_cast<int>(whole(json.at(name), 1, most)))
                                 : std::nullopt;
    };
    Claim claim{count("size"),
                count("fn"),
                count("fp"),
                {},
                bound("max_vars", limits::variables),
                bound("max_body", limits::body),
                bound("max_rules", limits::rules),
                bound("max_literals", INT32_MAX),
                json.at("no_singletons")};
    const auto price = [&](size_t at) { return whole(json.at("prices").at(at), 1, 10'000'000'000); };
    if (json.contains("prices")) claim.prices = Prices{price(0), price(1), price(2)};
    return claim;
  } catch (const nlohmann::json::exception& error) {
    throw Rejected(fmt::format("{} is missing or damaged: {}", file.string(), error.what()));
  }
}

std::string Claim::to_json() const {
  nlohmann::ordered_json json{
      {"format", proof_format}, {"size", size}, {"fn", fn}, {"fp", fp}, {"no_singletons", no_singletons}};
  if (prices) json["prices"] = {prices->literal, prices->miss, prices->mistake};
  for (const auto& [name, bound] : {std::pair("max_vars", max_vars),
                                    {"max_body", max_body},
                                    {"max_rules", max_rules},
                                    {"max_literals", max_literals}}) {
    if (bound) json[name] = *bound;
  }
  return json.dump(2) + '\n';
}

}  // namespace musper::check
