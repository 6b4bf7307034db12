package plan

// RouterOf is for the tests that need packages which import this one.
var RouterOf = routerOf
