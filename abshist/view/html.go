package view

import (
	"crypto/sha256"
	_ "embed" // the page's parts
	"encoding/base64"
	"encoding/json"
	"html"
	"io"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

const (
	maxCited  = 200  // events in one of the violation's lists
	maxDetail = 1000 // characters of a value or a message
)

// HTML writes one page that needs no network. It shows up to 50,000 events as bars on their clients'
// lanes, and opens at the violation. For an abstract history it can step through the commitment points.
func HTML(w io.Writer, t *abshist.Trace) error {
	return draw(w, t, maxPageEvents, (*picture).writeHTML)
}

func (p *picture) writeHTML(w io.Writer) error {
	data, err := json.Marshal(p.page()) // escapes <, > and &, so it cannot end its script element
	if err != nil {
		return err
	}
	// A browser hashes the text with its line ends normalised.
	style, script := strings.ReplaceAll(pageCSS, "\r", ""), strings.ReplaceAll(pageJS, "\r", "")
	_, err = strings.NewReplacer(
		"{{policy}}", "default-src 'none'; style-src "+policyHash(style)+"; script-src "+policyHash(script),
		"{{title}}", html.EscapeString(p.title()),
		"{{style}}", style,
		"{{data}}", string(data),
		"{{script}}", script,
	).WriteString(w, pageHTML)
	return err
}

func policyHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// A page is what page.js draws. Times are positions in Ticks, with len(Ticks) for never, since
// JavaScript would round a large tick.
type page struct {
	Title     string         `json:"title"`
	Extent    string         `json:"extent"`
	Abstract  bool           `json:"abstract"`
	Ticks     []string       `json:"ticks"`
	Events    []pageEvent    `json:"events"`
	Arrows    []pageArrow    `json:"arrows"`
	Violation *pageViolation `json:"violation"`
}

type pageEvent struct {
	Client string `json:"client"`
	Lane   string `json:"lane"` // such as "client 3"
	Call   string `json:"call"`
	Label  string `json:"label"`
	Full   string `json:"full,omitempty"` // if Label is cut short
	Site   string `json:"site,omitempty"`
	Start  int    `json:"start"`
	End    int    `json:"end"`
	Fault  bool   `json:"fault,omitempty"`
}

type pageArrow struct {
	From    int  `json:"from"`
	To      int  `json:"to"`
	At      int  `json:"at"`
	Implied int  `json:"implied"`
	OnCycle bool `json:"onCycle,omitempty"`
}

type pageViolation struct {
	Rule          string   `json:"rule"`
	Undecided     bool     `json:"undecided"`
	Detail        string   `json:"detail"`
	Expected      string   `json:"expected"`
	Actual        string   `json:"actual"`
	Culprit       int      `json:"culprit"`
	Events        pageList `json:"events"`
	Cycle         pageList `json:"cycle"`
	Linearization pageList `json:"linearization"`
}

// A pageList is the end of a list of events.
type pageList struct {
	Omitted int         `json:"omitted"`
	Items   []pageCited `json:"items"`
}

type pageCited struct {
	Label string `json:"label"`
	Event int    `json:"event"` // -1 if it is not on the page
}

func (p *picture) page() page {
	out := page{
		Title: p.title(), Extent: p.extent(), Abstract: p.trace.Abstract,
		Ticks: []string{}, Events: []pageEvent{}, Arrows: []pageArrow{},
	}
	var commitments []uint64
	for _, a := range p.arrows {
		commitments = append(commitments, a.at)
	}
	ticks := p.ticks(commitments...)
	for _, tick := range ticks {
		out.Ticks = append(out.Ticks, strconv.FormatUint(tick, 10))
	}
	for _, e := range p.events {
		shown := pageEvent{
			Client: strconv.Itoa(e.Client), Lane: p.laneWord() + " " + p.client(e), Call: p.call(e, maxLabelValue), Label: p.label(e, maxLabelValue),
			Site: shorten(e.Site, maxDetail), Start: rank(ticks, e.Start), End: rank(ticks, end(e)), Fault: p.faulty[e.ID],
		}
		if full := p.label(e, maxDetail); full != shown.Label {
			shown.Full = full
		}
		out.Events = append(out.Events, shown)
	}
	for _, a := range p.arrows {
		out.Arrows = append(out.Arrows, pageArrow{a.from, a.to, rank(ticks, a.at), rank(ticks, a.implied), a.onCycle})
	}
	if v := p.trace.Violation; v != nil {
		out.Violation = &pageViolation{
			Rule: shorten(string(v.Rule), maxLabelValue), Undecided: v.Rule == abshist.RuleUndecided, Detail: shorten(v.Detail, maxDetail),
			Expected: shortenParts(v.Expected, maxDetail), Actual: shortenParts(v.Actual, maxDetail), Culprit: -1,
			Events: p.cite(v.Events), Cycle: p.cite(v.Cycle), Linearization: p.cite(v.Linearization),
		}
		if v.Expected == "" && v.Rule == abshist.RuleLinearizable {
			out.Violation.Actual = "" // what was due is not known
		}
		if e, ok := culprit(v); ok {
			out.Violation.Culprit = p.position(e)
		}
	}
	return out
}

func (p *picture) cite(events []abshist.TextEvent) pageList {
	list := pageList{Omitted: max(0, len(events)-maxCited), Items: []pageCited{}}
	for _, e := range events[list.Omitted:] {
		list.Items = append(list.Items, pageCited{p.label(e, maxLabelValue), p.position(e)})
	}
	return list
}

func (p *picture) position(e abshist.TextEvent) int {
	if i, ok := p.index[e.ID]; ok {
		return i
	}
	return -1
}
