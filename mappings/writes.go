package mappings

import _ "embed" // for the rules

//go:embed writes/rules.yaml
var writeRules string

// WriteRules returns the YAML that says how rows depend on each other, who owns
// them and when they carry traffic. It holds for every dialect.
func WriteRules() string { return writeRules }
