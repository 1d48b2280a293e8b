package metio

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/metio/internal/fetch"
	"hindcast/mcp/metio/provenance"
	"hindcast/mcp/progress"
)

// Downloader holds the settings for downloads. The zero value works. Whatever has
// been downloaded once is read from the cache, and needs no network.
type Downloader struct {
	// Address replaces the scheme and host of the service, as in "https://mirror.example.org".
	Address string
	// Cache is the folder that keeps downloads. The default is $HINDCAST_CACHE, or
	// else hindcast/downloads in the user's cache folder.
	Cache string
	// Offline makes whatever is not in the cache an error.
	Offline bool
	// Refresh downloads again what is in the cache, as for a year that had not ended.
	Refresh bool
	// Timeout is how long the server may stay silent. The default is a minute.
	Timeout time.Duration
	// Attempts is how often each file is tried, up to 10. The default is 4.
	Attempts int

	pause time.Duration // before the second attempt, if not the default
}

// order is a series to download.
type order struct {
	label   string
	address string // of the service
	pieces  []piece
	last    int // year
	site    met.Site
	credit  string // beyond that of the file's source
}

// piece is one file of an order, for the years first to last.
type piece struct {
	path        string
	first, last int
}

func (d Downloader) withDefaults() (Downloader, error) {
	address, err := url.Parse(d.Address)
	switch {
	case d.Address != "" && (err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" || address.RawQuery != ""):
		return d, fmt.Errorf(`Downloader.Address is %q, but must be like "https://mirror.example.org"`, d.Address)
	case d.Timeout < 0 || d.Timeout > 24*time.Hour || 0 < d.Timeout && d.Timeout < time.Millisecond:
		return d, fmt.Errorf("Downloader.Timeout is %v, but must be like 30 * time.Second, up to a day", d.Timeout)
	case d.Attempts < 0 || d.Attempts > 10:
		return d, fmt.Errorf("Downloader.Attempts is %d, but must be from 1 to 10", d.Attempts)
	case d.Offline && d.Refresh:
		return d, errors.New("Downloader.Offline and Downloader.Refresh rule each other out")
	}
	d.Timeout, d.Attempts, d.pause = cmp.Or(d.Timeout, time.Minute), cmp.Or(d.Attempts, 4), cmp.Or(d.pause, time.Second/2)
	if d.Cache = cmp.Or(d.Cache, os.Getenv("HINDCAST_CACHE")); d.Cache == "" {
		folder, err := os.UserCacheDir()
		if err != nil {
			return d, fmt.Errorf("there is no cache folder (%w); set Downloader.Cache", err)
		}
		d.Cache = filepath.Join(folder, "hindcast", "downloads")
	}
	return d, nil
}

func (d Downloader) download(ctx context.Context, o order) (*met.Series, error) {
	d, err := d.withDefaults()
	if err != nil {
		return nil, err
	}
	const stepsPerPiece = 100
	ctx, task := progress.Start(ctx, "Downloading "+o.label, stepsPerPiece*len(o.pieces))
	defer task.Finish()
	j, notes := o.newJob(o.label), []string{}
	for _, p := range o.pieces {
		address := strings.TrimRight(cmp.Or(d.Address, o.address), "/") + p.path
		reported := 0
		report := func(fraction float64) {
			if steps := int(fraction * stepsPerPiece); steps > reported {
				task.Add(steps - reported)
				reported = steps
			}
		}
		check := func(data []byte) error { return o.check(ctx, p, data) }
		data, note, err := d.obtain(ctx, address, fetch.Request{URL: endingByToday(address, p.last), Check: check, Progress: report})
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("cannot download %s for %s from %s: %w", o.label, p.years(), address, err)
		}
		if note != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
		provenance.Record(ctx, address, data)
		if err := j.add(ctx, p.years(), data); err != nil {
			return nil, err
		}
		report(1)
	}
	s, err := first(j.join(ctx))
	if err != nil {
		return nil, err
	}
	if o.credit != "" {
		notes = append(notes, o.credit)
	}
	if s.End().Year() <= o.last {
		notes = append(notes, fmt.Sprintf("The record ends on %s. Downloader.Refresh fetches what has been added since.", s.End().Format(time.DateOnly)))
	}
	s.Notes = append(s.Notes, notes...)
	return s, nil
}

// obtain returns the file at an address from the cache, or else from the server.
func (d Downloader) obtain(ctx context.Context, address string, request fetch.Request) (data []byte, note string, err error) {
	cache := fetch.Cache(d.Cache)
	if !d.Refresh {
		if data, err = cache.Read(address); err == nil {
			return data, "", nil
		} else if d.Offline {
			return nil, "", fmt.Errorf("%w, and Downloader.Offline is set", err)
		}
	}
	if data, err = (fetch.Client{Timeout: d.Timeout, Attempts: d.Attempts, Pause: d.pause}).Get(ctx, request); err != nil {
		return nil, "", err
	}
	if err := cache.Write(address, data); err != nil {
		note = fmt.Sprintf("The download could not be kept in the cache (Downloader.Cache): %v.", err)
	}
	return data, note, nil
}

// endingByToday keeps an address from asking for days to come, which a service may refuse.
func endingByToday(address string, year int) string {
	if yesterday := time.Now().UTC().AddDate(0, 0, -1); yesterday.Year() == year {
		return strings.Replace(address, fmt.Sprintf("end_date=%d-12-31", year), "end_date="+yesterday.Format(time.DateOnly), 1)
	}
	return address
}

func (o order) newJob(name string) *job {
	j, _ := Loader{}.newJob() // no options, so none is wrong
	j.name, j.known = name, o.site
	return j
}

// check keeps out of the cache whatever is not a whole file of the years asked for.
func (o order) check(ctx context.Context, p piece, data []byte) error {
	j := o.newJob("the reply")
	isText := !bytes.HasPrefix(data, []byte("PK"))
	if err := j.add(ctx, j.name, slices.Clone(data)); err != nil {
		return err
	}
	if isText && len(j.parts) > 0 && !bytes.HasSuffix(data, []byte("\n")) {
		return errors.New("the reply was cut off within a line")
	}
	// A service that fails in mid-stream has already sent its status, and can only say so at the end.
	text := bytes.TrimSpace(data)
	if last := string(text[bytes.LastIndexByte(text, '\n')+1:]); isText && len(j.parts) > 0 && strings.Contains(strings.ToLower(last), "error") {
		return fmt.Errorf("the reply breaks off with %q", shorten(last))
	}
	s, err := first(j.join(ctx))
	if err != nil {
		return err
	}
	if s.Years(p.first, p.last).Count() == 0 {
		return fmt.Errorf("the reply covers %s, not the years asked for", s.Grid())
	}
	return nil
}

func (p piece) years() string {
	if p.first == p.last {
		return fmt.Sprint(p.first)
	}
	return fmt.Sprintf("%d-%d", p.first, p.last)
}
