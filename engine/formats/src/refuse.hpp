#pragma once

#include <filesystem>

#include "ndevm/support/refuse.hpp"
