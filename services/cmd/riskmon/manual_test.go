package main

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/internal/manual"
	"github.com/riskmon/riskmon/services/testenv"
)

var update = flag.Bool("update", false, "write the generated pages of docs/")

func TestGeneratedPagesAreCurrent(t *testing.T) {
	for name, want := range map[string]string{"metrics.md": manual.Metrics(), "commands.md": manual.Commands(newRoot())} {
		path := filepath.Join(testenv.Root(t), "docs", name)
		if *update {
			testenv.OK(t, os.WriteFile(path, []byte(want), 0o644))
		}
		if testenv.Read(t, path) != want {
			t.Errorf("docs/%s is out of date; run task docs", name)
		}
	}
}

func manualPages(t *testing.T) []string {
	var pages []string
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		found, err := filepath.Glob(filepath.Join(testenv.Root(t), pattern))
		testenv.OK(t, err)
		pages = append(pages, found...)
	}
	return pages
}

var (
	linkPattern    = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
	headingPattern = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation    = regexp.MustCompile(`[^\pL\pN _-]`)
	// commandPattern finds a command, up to a comment or a pipe, at the start of a line or of inline code.
	commandPattern = regexp.MustCompile("(?m)(?:^ *|`)riskmon ([a-z-]+)([^`#|\n]*)")
	flagPattern    = regexp.MustCompile(` --([a-z-]+)`)
)

func hasHeading(page, anchor string) bool {
	for _, heading := range headingPattern.FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		if strings.ReplaceAll(words, " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, link := range linkPattern.FindAllStringSubmatch(testenv.Read(t, page), -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			_, err := os.Stat(target)
			if err != nil || anchor != "" && !hasHeading(testenv.Read(t, target), anchor) {
				t.Errorf("%s has the dead link %s", filepath.Base(page), link[0])
			}
		}
	}
}

func TestTheManualNamesOnlyFlagsThatExist(t *testing.T) {
	root := newRoot()
	for _, page := range manualPages(t) {
		for _, line := range commandPattern.FindAllStringSubmatch(testenv.Read(t, page), -1) {
			command, _, err := root.Find([]string{line[1]})
			// In a command's help, two spaces set an example's remark apart.
			arguments, _, _ := strings.Cut(line[2], "  ")
			for _, name := range flagPattern.FindAllStringSubmatch(arguments, -1) {
				if err != nil || name[1] != "help" && command.Flag(name[1]) == nil {
					t.Errorf("%s: riskmon %s has no --%s", filepath.Base(page), line[1], name[1])
				}
			}
		}
	}
}
