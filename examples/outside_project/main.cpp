// The whole ndevm program, with whatever variants the files linked beside this one register.
#include <ndevm/cli/program.hpp>

int main(int argc, char** argv) { return ndevm::run_program(argc, argv); }
