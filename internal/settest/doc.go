// Package settest holds only tests: those of Set from a gNMI client down to a
// simulated router, which belong to no one of the packages in between.
package settest
