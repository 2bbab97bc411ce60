package par

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func checkOnce(t *testing.T, threads, parts int, also func()) {
	calls := make([]int, parts)
	Run(threads, parts, Func(func(part int) {
		also()
		calls[part]++
	}))
	for part, n := range calls {
		if n != 1 {
			t.Errorf("%d threads: part %d of %d ran %d times", threads, part, parts, n)
		}
	}
}

func TestEachPartRunsOnceAmongNestedAndConcurrentJobs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			for i := range 2000 {
				checkOnce(t, i%6, i%11, func() { checkOnce(t, 2, 3, func() {}) })
			}
		})
	}
	group.Wait()
}

func TestParkedWorkersJoinUpToTheLimit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, threads := range []int32{4, 2, 3} {
		time.Sleep(20 * spinTime)
		var running atomic.Int32
		var once sync.Once
		full := make(chan struct{})
		checkOnce(t, int(threads), 12, func() {
			switch n := running.Add(1); {
			case n > threads:
				t.Errorf("%d parts at once on %d threads", n, threads)
			case n == threads:
				once.Do(func() { close(full) })
			}
			<-full
			time.Sleep(spinTime)
			running.Add(-1)
		})
	}
}

func TestPanicInTheCallersPartFreesThePool(t *testing.T) {
	defer func() {
		if recover() == nil || shared.busy.Load() {
			t.Error("the panic was lost, or the pool is still taken")
		}
		checkOnce(t, 2, 5, func() {})
	}()
	Run(2, 100, Func(func(part int) {
		if part == 0 {
			panic("part 0")
		}
	}))
}

func TestSpansTileEvenly(t *testing.T) {
	for n := range 30 {
		for parts := 1; parts < 9; parts++ {
			end := 0
			for part := range parts {
				lo, hi := Span(n, parts, part)
				if lo != end || hi-lo < n/parts || hi-lo > n/parts+1 || part == parts-1 && hi != n {
					t.Fatalf("Span(%d, %d, %d) = %d, %d", n, parts, part, lo, hi)
				}
				end = hi
			}
		}
	}
}

func TestThreads(t *testing.T) {
	if Threads(0) != runtime.GOMAXPROCS(0) || Threads(5) != 5 {
		t.Errorf("Threads gives %d for 0 and %d for 5", Threads(0), Threads(5))
	}
}

// BenchmarkHandOver times a fork and join in which a worker does take a part.
func BenchmarkHandOver(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("needs two threads")
	}
	var taken atomic.Bool
	job := Func(func(part int) {
		if part == 1 {
			taken.Store(true)
			return
		}
		for !taken.Load() {
			runtime.Gosched()
		}
	})
	b.ReportAllocs()
	for b.Loop() {
		taken.Store(false)
		Run(2, 2, job)
	}
}

func TestAPartSeesWhatEarlierOnesPublished(t *testing.T) {
	const parts = 300
	sums, progress := make([]int, parts), make([]Progress, parts)
	Run(3, parts, Func(func(part int) {
		if part > 0 {
			progress[part-1].Await(1)
			sums[part] = sums[part-1] + part
		}
		progress[part].Set(1)
	}))
	if got := sums[parts-1]; got != parts*(parts-1)/2 {
		t.Errorf("the chain sums to %d", got)
	}
}
