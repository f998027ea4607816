// Package version names the build, for --version and for output files.
package version

// Number is the program's version. Release builds set it with the linker's -X flag.
var Number = "0.1.0"
