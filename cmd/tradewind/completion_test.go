package main

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"tradewind/internal/version"
)

// offers returns what the shell is offered after a command line.
func offers(t *testing.T, line string) (words []string) {
	t.Helper()
	_, stdout, _ := tradewind(t, slices.Concat([]string{"__completeNoDesc"}, strings.Fields(line), []string{""})...)
	return strings.Fields(stdout)
}

func TestShellCompletesNames(t *testing.T) {
	for line, want := range map[string]string{
		"": "run", "run": "BASE", "run BASE": "NOCRF", "cases show": "BOMEX", "export": "HALF", "bench": "GABLS1",
		"run BASE --model": "column", "validate": "ci", "validate ci": "BOMEX", "wind kprofile --top": "flux",
	} {
		if got := offers(t, line); !slices.Contains(got, want) {
			t.Errorf("%q offers %v, without %s", line, got, want)
		}
	}
}

func TestCompletionScripts(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		if status, script, _ := tradewind(t, "completion", shell); status != 0 || !strings.Contains(script, "__complete") {
			t.Errorf("%s: status %d, script %.80q", shell, status, script)
		}
	}
	for _, args := range [][]string{{"completion"}, {"completion", "tcsh"}} {
		if status, script, _ := tradewind(t, args...); status != exitBadInput || script != "" {
			t.Errorf("%v: status %d, script %.80q", args, status, script)
		}
	}
}

func TestEveryHelpHasAnExample(t *testing.T) {
	for lines := []string{""}; len(lines) > 0; lines = lines[1:] {
		_, help, _ := tradewind(t, append(strings.Fields(lines[0]), "--help")...)
		if !strings.Contains(help, "Examples:") {
			t.Errorf("tradewind %s --help has no example", lines[0])
		}
		_, list, _ := strings.Cut(help, "Available Commands:\n")
		list, _, _ = strings.Cut(list, "\n\n")
		for row := range strings.Lines(list) {
			if name := strings.Fields(row)[0]; name != "help" {
				lines = append(lines, lines[0]+" "+name)
			}
		}
	}
}

func TestVersionNamesTheBuild(t *testing.T) {
	status, stdout, _ := tradewind(t, "--version")
	if status != 0 || !strings.HasPrefix(stdout, "tradewind version "+version.Number+" ") || !strings.Contains(stdout, runtime.GOARCH) {
		t.Errorf("status %d, %q", status, stdout)
	}
}
