#include "ndevm/cli/program.hpp"

int main(int argc, char** argv) { return ndevm::run_program(argc, argv); }
