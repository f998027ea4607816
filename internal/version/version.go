// Package version names the build, for --version and for output files.
package version

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// Number is the program's version. Release builds set it with the linker's -X flag.
var Number = "0.5.0"

// Full returns Number with the compiler and the platform, and with the commit
// and the build tags where the go command recorded them.
func Full() string {
	facts := []string{runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, s := range build.Settings {
			switch {
			case s.Key == "-tags":
				facts = append(facts, "tags "+s.Value)
			case s.Key == "vcs.revision":
				facts = append(facts, fmt.Sprintf("commit %.12s", s.Value))
			case s.Key == "vcs.modified" && s.Value == "true":
				facts = append(facts, "modified")
			}
		}
	}
	return Number + " (" + strings.Join(facts, ", ") + ")"
}
