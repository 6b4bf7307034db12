// Package catalog loads the mappings and checks them against the YANG.
//
// A logical Table is what the MIBs of all vendors have in common. A Dialect
// says where one MIB keeps its columns, and a List says which leaves they feed.
// Everything here is immutable once loaded.
package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"sync"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/textfile"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/mappings"
	"github.com/mibgate/mibgate/schema"
)

// A Catalog is all the mappings. It is safe for concurrent use.
type Catalog struct {
	Schema   *tree.Schema
	Tables   []*Table // by ID
	Lists    []*List  // by ID; a list comes after its parent
	Dialects []*Dialect

	leaves map[*tree.Node]*Leaf

	mu       sync.Mutex
	rooted   map[string]*Dialect
	profiles map[string]*Profile
}

// Builtin returns the catalog of the embedded mappings.
var Builtin = sync.OnceValues(func() (*Catalog, error) { return Load("") })

// Load returns the embedded mappings plus the dialect files in dir, if that is
// not empty. Those come first in detection, and replace any of the same name.
func Load(dir string) (*Catalog, error) {
	yang, err := tree.Load(schema.YANG())
	if err != nil {
		return nil, err
	}
	c := &Catalog{Schema: yang, leaves: map[*tree.Node]*Leaf{}, rooted: map[string]*Dialect{}, profiles: map[string]*Profile{}}
	if err := c.loadModel(mappings.Files()); err != nil {
		return nil, err
	}
	if dir != "" {
		if err := c.loadDialects(os.DirFS(dir), "."); err != nil {
			return nil, fmt.Errorf("mappings-dir %s: %w", dir, err)
		}
		for _, d := range c.Dialects {
			d.Custom = true
		}
	}
	if err := c.loadDialects(mappings.Files(), "dialects"); err != nil {
		return nil, err
	}
	return c, nil
}

// Leaf returns the mapping of a leaf of the schema. Every leaf has one.
func (c *Catalog) Leaf(node *tree.Node) *Leaf { return c.leaves[node] }

// Table returns the table with that name, or nil.
func (c *Catalog) Table(name string) *Table {
	if i := slices.IndexFunc(c.Tables, func(t *Table) bool { return t.Name == name }); i >= 0 {
		return c.Tables[i]
	}
	return nil
}

// eachFile decodes every YAML file in a directory, refusing unknown keys.
func eachFile[T modelFile | dialectFile](files fs.FS, dir string, use func(T) error) error {
	entries, err := fs.ReadDir(files, dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if ext := path.Ext(entry.Name()); ext != ".yaml" && ext != ".yml" {
			continue
		}
		text, err := fs.ReadFile(files, path.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		if text, err = textfile.Decode(text); err != nil {
			return fmt.Errorf("%s: %w", entry.Name(), err)
		}
		if !utf8.Valid(text) {
			return fmt.Errorf("%s: it is neither UTF-8 nor UTF-16; save it as UTF-8", entry.Name())
		}
		var file T
		decoder := yaml.NewDecoder(bytes.NewReader(text))
		decoder.KnownFields(true)
		if err = decoder.Decode(&file); errors.Is(err, io.EOF) {
			err = errors.New("the file is empty")
		}
		if err == nil {
			err = use(file)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", entry.Name(), err)
		}
	}
	return nil
}

// oneOrMore is a list of strings that may be written as its only member.
type oneOrMore []string

func (l *oneOrMore) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*l = []string{node.Value}
		return nil
	}
	return node.Decode((*[]string)(l))
}
