package journal

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
)

// A file is a Store in the file of that name, which exists only while there is
// something to keep.
type file string

// InDir returns the store of a router's record under a state directory, which
// only one process may use at a time.
func InDir(stateDir, router string) Store {
	return file(filepath.Join(stateDir, "journal", url.QueryEscape(router)+".json"))
}

func (f file) Load(context.Context) (Record, error) {
	data, err := os.ReadFile(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return Record{}, nil
	}
	if err != nil {
		return Record{}, fmt.Errorf("reading the undo journal: %w", err)
	}
	record, err := Decode(data)
	if err != nil {
		return Record{}, fmt.Errorf("undo journal %s: %w; check the router by hand, then remove the file", f, err)
	}
	return record, nil
}

func (f file) Save(_ context.Context, record Record) error {
	if err := f.save(record); err != nil {
		return fmt.Errorf("writing the undo journal: %w", err)
	}
	return nil
}

func (f file) save(record Record) error {
	name, dir := string(f), filepath.Dir(string(f))
	if _, err := os.Stat(dir); err != nil {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
		if err := syncDir(filepath.Dir(dir)); err != nil {
			return err
		}
	}
	if record.Pending == nil && len(record.Masters) == 0 {
		if err := os.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return syncDir(dir)
	}
	data, err := record.Encode()
	if err != nil {
		return err
	}
	next, err := os.OpenFile(name+".new", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = next.Write(data)
	if err = errors.Join(err, next.Sync(), next.Close()); err != nil {
		return errors.Join(err, os.Remove(next.Name()))
	}
	if err := os.Rename(next.Name(), name); err != nil {
		return err
	}
	return syncDir(dir)
}

// syncDir makes the names in a directory survive a loss of power.
func syncDir(name string) error {
	dir, err := os.Open(name)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
