package manual

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const commandsOpening = `# Commands

Results go to standard output, and progress and logs to standard error. A failure exits non-zero with one
line that names the cause and the cure. Every command takes these flags:

`

// Commands returns the page that holds the help of every command under root.
func Commands(root *cobra.Command) string {
	var page strings.Builder
	page.WriteString(generated + commandsOpening)
	writeFlags(&page, root.PersistentFlags())
	page.WriteString("\n| Command | Does |\n|---|---|\n")
	for _, command := range available(root) {
		fmt.Fprintf(&page, "| [`%[1]s`](#%[1]s) | %s |\n", command.Name(), cell(command.Short))
	}
	for _, command := range available(root) {
		writeCommand(&page, command)
	}
	return page.String()
}

func available(parent *cobra.Command) []*cobra.Command {
	var commands []*cobra.Command
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			commands = append(commands, command)
		}
	}
	return commands
}

func writeCommand(page *strings.Builder, command *cobra.Command) {
	name := strings.TrimPrefix(command.CommandPath(), command.Root().Name()+" ")
	fmt.Fprintf(page, "\n## %s\n\n%s.\n\n```text\n%s\n", name, command.Short, command.UseLine())
	if command.Long != "" {
		fmt.Fprintf(page, "\n%s\n", strings.TrimSpace(command.Long))
	}
	if command.Example != "" {
		fmt.Fprintf(page, "\nExamples:\n%s\n", command.Example)
	}
	page.WriteString("```\n")
	if flags := command.NonInheritedFlags(); flags.HasAvailableFlags() {
		page.WriteString("\n")
		writeFlags(page, flags)
	}
	for _, sub := range available(command) {
		writeCommand(page, sub)
	}
}

func writeFlags(page *strings.Builder, flags *pflag.FlagSet) {
	page.WriteString("| Flag | Meaning |\n|---|---|\n")
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		value, usage := pflag.UnquoteUsage(flag)
		switch flag.DefValue {
		case "", "0", "0s", "false", "[]":
		default:
			usage += " (default " + flag.DefValue + ")"
		}
		fmt.Fprintf(page, "| `%s` | %s |\n", strings.TrimSpace("--"+flag.Name+" "+value), cell(usage))
	})
}
