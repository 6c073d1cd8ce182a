// The whole engine.
#pragma once

#include "ndevm/boolean.hpp"
#include "ndevm/boundary.hpp"
#include "ndevm/collision.hpp"
#include "ndevm/component_table.hpp"
#include "ndevm/components.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/measure.hpp"
#include "ndevm/modelling.hpp"
#include "ndevm/morphology.hpp"
#include "ndevm/paper_work.hpp"
#include "ndevm/path.hpp"
#include "ndevm/shape.hpp"
#include "ndevm/slices.hpp"
#include "ndevm/topology.hpp"
#include "ndevm/vector_path.hpp"
