package web

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
)

const pageSize = 50

// A listing is one page of the rows that a request's q, show and page select.
type listing[Row comparable] struct {
	Rows           []Row
	Search, Show   string
	Tabs           []tab
	First, Last    int // counted from 1
	Matching       int
	Previous, Next string // URLs, or empty
}

// A tab shows one kind of row. Its count is of those that match the search.
type tab struct {
	Name, URL string
	Count     int
	Current   bool
}

// A kind is a class of rows that has a tab.
type kind[Row comparable] struct {
	name string
	has  func(Row) bool
}

// list searches, filters and pages rows. A row matches if its text has every
// word of the search, in any case. A page beyond the end is the last one.
func list[Row comparable](u *url.URL, rows []Row, text func(Row) string, kinds ...kind[Row]) listing[Row] {
	query := u.Query()
	l := listing[Row]{Search: strings.TrimSpace(query.Get("q"))}
	if words := strings.Fields(strings.ToLower(l.Search)); len(words) > 0 {
		rows = filter(rows, func(row Row) bool {
			haystack := strings.ToLower(text(row))
			return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(haystack, word) })
		})
	}
	shown := rows
	l.Tabs = []tab{{Name: "all", URL: link(u, "show", "", "page", ""), Count: len(rows)}}
	for _, k := range kinds {
		these, current := filter(rows, k.has), k.name == query.Get("show")
		if current {
			shown, l.Show = these, k.name
		}
		l.Tabs = append(l.Tabs, tab{k.name, link(u, "show", k.name, "page", ""), len(these), current})
	}
	l.Tabs[0].Current = l.Show == ""

	page, _ := strconv.Atoi(query.Get("page"))
	page = max(1, min(page, (len(shown)+pageSize-1)/pageSize))
	l.Matching, l.First, l.Last = len(shown), (page-1)*pageSize+1, min(page*pageSize, len(shown))
	l.Rows = shown[l.First-1 : l.Last]
	if page > 1 {
		l.Previous = link(u, "page", strconv.Itoa(page-1))
	}
	if l.Last < len(shown) {
		l.Next = link(u, "page", strconv.Itoa(page+1))
	}
	return l
}

func filter[Row comparable](rows []Row, keep func(Row) bool) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return !keep(row) })
}

// link returns u with some parameters, given as names and values, changed. An
// empty value removes its parameter.
func link(u *url.URL, changes ...string) string {
	query := u.Query()
	for change := range slices.Chunk(changes, 2) {
		if query.Del(change[0]); change[1] != "" {
			query.Set(change[0], change[1])
		}
	}
	return (&url.URL{Path: u.Path, RawPath: u.RawPath, RawQuery: query.Encode()}).String()
}
