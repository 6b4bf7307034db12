package config

import (
	"errors"
	"path"

	"github.com/mibgate/mibgate/internal/access"
)

var roles = map[string]access.Role{"read": access.Read, "write": access.Write}

func (d *decoder) users(users entry) []access.User {
	var all []access.User
	problems := len(d.problems)
	for _, e := range d.entries(users.value, "users") {
		user := access.User{Name: e.key.Value}
		known := fields{
			"role":    oneOf(d, &user.Role, "read or write", roles),
			"targets": func(e entry) { user.Targets = d.patterns(e) },
		}
		d.secret(known, "password", &user.Password)
		d.mapping(e.value, "user "+user.Name, known)
		if err := user.Validate(); err != nil {
			d.reject(e, err.Error())
		}
		all = append(all, user)
	}
	// Deleting the last user must not be what opens the gateway to everyone.
	if len(all) == 0 && len(d.problems) == problems {
		d.reject(users, "there are none; add one, or remove the key to do without logins")
	}
	return all
}

func (d *decoder) patterns(e entry) (patterns []string) {
	d.list(e, "name some routers, or remove the key to allow all", func(pattern string) error {
		if _, err := path.Match(pattern, ""); err != nil {
			return errors.New(`want names or patterns such as "pe*" and "p[1-4]"`)
		}
		patterns = append(patterns, pattern)
		return nil
	})
	return patterns
}
