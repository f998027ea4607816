package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// oneArgument accepts a single argument: the one that follows the command's name in its Use line.
func oneArgument(cmd *cobra.Command, args []string) error {
	if len(args) == 1 {
		return nil
	}
	name := strings.Fields(cmd.Use)[1]
	if len(args) == 0 {
		return fmt.Errorf("%s is missing, as in: %s", name, firstExample(cmd))
	}
	return fmt.Errorf("%s takes one %s, but got %d: %q", cmd.CommandPath(), name, len(args), args)
}

// noArguments refuses any argument, and says what the command takes instead.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if !cmd.HasSubCommands() {
		return fmt.Errorf("%q follows no flag; %s takes only flags, as in: %s", args[0], cmd.CommandPath(), firstExample(cmd))
	}
	var names []string
	for _, sub := range cmd.Commands() {
		names = append(names, sub.Name())
	}
	return fmt.Errorf("unknown command %q for %q, which has: %s", args[0], cmd.CommandPath(), strings.Join(names, ", "))
}

// refuseUnknownHelp makes help on no such command an error; left alone, cobra exits with 0.
func refuseUnknownHelp(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	for _, sub := range root.Commands() {
		if sub.Name() == "help" {
			sub.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
		}
	}
}

func firstExample(cmd *cobra.Command) string {
	line, _, _ := strings.Cut(cmd.Example, "\n")
	return strings.TrimSpace(line)
}
