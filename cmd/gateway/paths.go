package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/schema"
)

func newPathsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "paths [PATH]",
		Short: "List every served path with its type and MIB object",
		Long: "List every served leaf, or those under a path. The columns, separated by tabs, are the path,\n" +
			"rw for configuration or ro for state, the YANG type and the MIB objects behind it.",
		Example:           "  gateway paths | grep mplsTunnelOperStatus\n  gateway paths /te/tunnels/tunnel/p2mp",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := catalog.Builtin()
			if err != nil {
				return err
			}
			matches := []tree.Match{{Node: c.Schema.Root}}
			if len(args) > 0 && args[0] != "/" {
				if matches, err = resolvePath(c.Schema, args[0]); err != nil {
					return err
				}
			}
			return listLeaves(cmd.OutOrStdout(), matches)
		},
	}
}

// resolvePath takes a path as gnmic does, with or without an origin.
func resolvePath(s *tree.Schema, text string) ([]tree.Match, error) {
	origin, path, found := strings.Cut(text, ":/")
	if !found || strings.Contains(origin, "/") {
		origin, path = "", text
	}
	elems, err := tree.ParsePath(path)
	if err != nil {
		return nil, err
	}
	return s.Resolve(origin, elems)
}

func listLeaves(out io.Writer, matches []tree.Match) error {
	var text strings.Builder
	for _, match := range matches {
		for leaf := range match.Node.Leaves() {
			mode, kind := "ro", leaf.Type.Name
			if leaf.Config {
				mode = "rw"
			}
			if leaf.Kind == tree.LeafList {
				kind += "[]"
			}
			fmt.Fprintf(&text, "%s:%s\t%s\t%s\t%s\n", tree.Origin(leaf.Module), leaf, mode, kind, mibSource(leaf))
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

// mibSource returns a leaf's reference. A key has that of the leaf that it repeats.
func mibSource(leaf *tree.Node) string {
	source := leaf.Reference
	if repeated := leaf.Parent.Find("state/" + leaf.Name); source == "" && leaf.IsKey() && repeated != nil {
		source = repeated.Reference
	}
	return cmp.Or(strings.Join(strings.Fields(source), " "), "-")
}

func newYANGCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "yang DIR",
		Short: "Write the served YANG modules to a directory",
		Args:  cobra.ExactArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			written, err := writeYANG(args[0])
			for _, name := range written {
				fmt.Fprintln(cmd.OutOrStdout(), name)
			}
			return err
		},
	}
}

// writeYANG overwrites nothing: some modules have the names of OpenConfig's own,
// and must not replace them.
func writeYANG(dir string) (written []string, err error) {
	texts := map[string][]byte{}
	err = fs.WalkDir(schema.YANG(), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name := filepath.Join(dir, entry.Name())
		if texts[name], err = fs.ReadFile(schema.YANG(), path); err != nil {
			return err
		}
		if old, err := os.ReadFile(name); err == nil && string(old) != string(texts[name]) {
			return fmt.Errorf("%s exists and differs; remove it, or choose another directory", name)
		}
		written = append(written, name)
		return nil
	})
	if err == nil {
		err = os.MkdirAll(dir, 0o755)
	}
	if err != nil {
		return nil, err
	}
	for i, name := range written {
		if err := os.WriteFile(name, texts[name], 0o644); err != nil {
			return written[:i], err
		}
	}
	return written, nil
}
