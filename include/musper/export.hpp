#pragma once

/// Marks what the shared library exports. All else is hidden and may change.
#define MUSPER_API __attribute__((visibility("default")))
