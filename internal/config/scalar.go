package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/textfile"
	"github.com/mibgate/mibgate/snmpclient"
)

// scalar returns a field that is given a value's text as it was typed, whatever
// type YAML would make of it, with its variables filled in.
func (d *decoder) scalar(use func(text string) error) func(entry) {
	return func(e entry) {
		switch n := e.value; {
		case n.Kind != yaml.ScalarNode:
			d.reject(e, "want a single value; put it in quotes if it begins with a bracket")
		case n.Style&yaml.TaggedStyle != 0 && (n.Tag != "!!str" || n.Value == ""):
			d.reject(e, "a value that begins with ! must be in quotes")
		case n.Value == "":
			d.reject(e, "it has no value; put one that begins with # or & in quotes")
		default:
			text, err := expand(n.Value)
			if err == nil {
				err = use(text)
			}
			if err != nil {
				d.reject(e, err.Error())
			}
		}
	}
}

// list is scalar for each member of a list, which must have some.
func (d *decoder) list(e entry, advice string, use func(text string) error) {
	all := members(e.value)
	if len(all) == 0 {
		d.reject(e, "the list is empty; "+advice)
	}
	for _, e.value = range all {
		d.scalar(use)(e)
	}
}

var (
	variable     = regexp.MustCompile(`\$\{[^}]*\}`)
	variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)
)

// expand fills in each ${NAME}. Any other dollar sign is itself.
func expand(text string) (_ string, err error) {
	text = variable.ReplaceAllStringFunc(text, func(reference string) string {
		name := reference[2 : len(reference)-1]
		content, set := os.LookupEnv(name)
		switch {
		case !variableName.MatchString(name):
			err = errors.New("${...} must hold just the name of an environment variable; a secret with such text belongs in a file")
		case !set:
			err = fmt.Errorf("the environment variable %s is not set", name)
		case content == "":
			err = fmt.Errorf("the environment variable %s is empty", name)
		}
		return content
	})
	return text, err
}

// parsed returns a field that stores what parse makes of the text, or else says what it wants.
func parsed[T comparable](d *decoder, to *T, want string, parse func(string) (T, bool)) func(entry) {
	return d.scalar(func(text string) error {
		v, ok := parse(strings.TrimSpace(text))
		if !ok {
			return errors.New("want " + want)
		}
		*to = v
		return nil
	})
}

var punctuation = strings.NewReplacer("-", "", "_", "", " ", "")

// oneOf returns a field for one of some words, in which case and hyphens do not matter.
func oneOf[T comparable](d *decoder, to *T, want string, words map[string]T) func(entry) {
	return parsed(d, to, want, func(text string) (T, bool) {
		v, ok := words[punctuation.Replace(strings.ToLower(text))]
		return v, ok
	})
}

func (d *decoder) text(to *string) func(entry) {
	return d.scalar(func(text string) error {
		*to = text
		return nil
	})
}

func (d *decoder) boolean(to *bool) func(entry) {
	return oneOf(d, to, "true or false", map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false})
}

func (d *decoder) number(to *int, least, most int) func(entry) {
	return parsed(d, to, fmt.Sprintf("a whole number from %d to %d", least, most), func(text string) (int, bool) {
		n, err := strconv.Atoi(text)
		return n, err == nil && n >= least && n <= most
	})
}

func (d *decoder) duration(to *time.Duration) func(entry) {
	return parsed(d, to, "a time with its unit, such as 500ms, 10s or 2m, from 1ms to 24h", func(text string) (time.Duration, bool) {
		t, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
		return t, err == nil && t >= time.Millisecond && t <= 24*time.Hour
	})
}

const wantListen = "host:port, such as 127.0.0.1:9339 or [::1]:9339"

func (d *decoder) listen(to *string) func(entry) {
	return parsed(d, to, wantListen, func(text string) (string, bool) { return text, isListenAddress(text) })
}

func isListenAddress(address string) bool {
	host, port, err := net.SplitHostPort(address)
	_, portErr := strconv.ParseUint(port, 10, 16)
	return err == nil && portErr == nil && !strings.ContainsAny(host, " \t\n/")
}

func parseIP(text string) (netip.Addr, bool) {
	ip, err := netip.ParseAddr(text)
	return ip.Unmap(), err == nil
}

func (d *decoder) path(to *string) func(entry) {
	return d.scalar(func(text string) (err error) {
		*to, err = d.resolve(text)
		return err
	})
}

func (d *decoder) resolve(path string) (string, error) {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	if filepath.IsAbs(path) {
		return path, nil
	}
	return filepath.Join(filepath.Dir(d.file), path), nil
}

// secret adds a key and its -file form to the fields, of which only one may be given.
func (d *decoder) secret(known fields, key string, to *snmpclient.Secret) {
	given := false
	once := func(read func(string) (string, error)) func(entry) {
		return d.scalar(func(text string) error {
			if given {
				return fmt.Errorf("give %s or %s-file, not both", key, key)
			}
			secret, err := read(text)
			given, *to = true, snmpclient.Secret(secret)
			return err
		})
	}
	// A YAML block ends in a newline that nobody typed as part of the secret.
	known[key] = once(func(text string) (string, error) { return strings.TrimRight(text, "\r\n"), nil })
	known[key+"-file"] = once(d.readSecret)
}

// readSecret returns a file's only line, without the white space around it.
func (d *decoder) readSecret(path string) (string, error) {
	path, err := d.resolve(path)
	if err != nil {
		return "", err
	}
	const longest = 4096
	if info, err := os.Stat(path); err == nil && (info.Size() > longest || info.Mode()&os.ModeDevice != 0) {
		return "", fmt.Errorf("%s is not a small file that holds one secret", path)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return "", err
	}
	switch secret := strings.TrimSpace(string(text)); {
	case secret == "":
		return "", fmt.Errorf("%s is empty", path)
	case !utf8.ValidString(secret):
		return "", fmt.Errorf("%s:1: the secret is not UTF-8; save the file as UTF-8", path)
	case strings.ContainsAny(secret, "\r\n"):
		return "", fmt.Errorf("%s:2: there is more than one line; the file must hold the secret alone", path)
	default:
		return secret, nil
	}
}
