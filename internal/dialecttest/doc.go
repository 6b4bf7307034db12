// Package dialecttest holds the tests that read each dialect through gNMI, from
// simulated routers that take nothing from the mappings.
package dialecttest
