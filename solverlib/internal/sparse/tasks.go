package sparse

import (
	"sync"
	"sync/atomic"
)

const (
	// minTaskCost is the least work, in the units of cost, worth waking a core for.
	minTaskCost = 200e3
	// maxLeafTasks bounds the number of tasks, each of which has its own memory.
	maxLeafTasks = 12
)

// A task is a connected piece of the tree, or several whole trees, that one
// goroutine factors once the tasks under it are done.
type task struct {
	nodes    []int32 // increasing
	parent   int32
	children int32
}

// planTasks cuts the tree where it forks into costly subtrees. Children come after their parents.
func planTasks(nodes []node) []task {
	subtree, total := make([]float64, len(nodes)), 0.0
	for i := range nodes {
		nd := &nodes[i]
		own := cost(nd.pivots, len(nd.inParent))
		subtree[i], total = subtree[i]+own, total+own
		if nd.parent != none {
			subtree[nd.parent] += subtree[i]
		}
	}
	grain := max(minTaskCost, total/maxLeafTasks)
	costlyChildren := make([]int32, len(nodes))
	for i := range nodes {
		if parent := nodes[i].parent; parent != none && subtree[i] >= grain {
			costlyChildren[parent]++
		}
	}
	tasks := []task{{parent: none}}
	forest, forestCost := int32(0), 0.0 // the task that takes the next whole tree
	for i := len(nodes) - 1; i >= 0; i-- {
		nd := &nodes[i]
		switch {
		case nd.parent == none:
			if forestCost >= grain {
				forest, forestCost = int32(len(tasks)), 0
				tasks = append(tasks, task{parent: none})
			}
			nd.task, forestCost = forest, forestCost+subtree[i]
		case subtree[i] >= grain && costlyChildren[nd.parent] > 1:
			above := nodes[nd.parent].task
			tasks[above].children++
			nd.task = int32(len(tasks))
			tasks = append(tasks, task{parent: above})
		default:
			nd.task = nodes[nd.parent].task
		}
	}
	for i := range nodes {
		t := &tasks[nodes[i].task]
		t.nodes = append(t.nodes, int32(i))
	}
	return tasks
}

// schedule is the state that the goroutines of one factorization share.
type schedule struct {
	claimed  atomic.Int32
	finished []atomic.Int32 // how many children of each task are done
	helpers  sync.WaitGroup
	help     func() // made once, so that starting a goroutine does not allocate
}

func (f *Factor) runTasks() {
	tasks, s := f.symbolic.tasks, &f.schedule
	helpers := min(f.Workers, len(tasks)) - 1
	if helpers <= 0 {
		for t := len(tasks) - 1; t >= 0; t-- {
			f.factorTask(int32(t))
		}
		return
	}
	if s.help == nil {
		s.finished = make([]atomic.Int32, len(tasks))
		s.help = func() {
			defer s.helpers.Done()
			f.claimTasks()
		}
	}
	s.claimed.Store(0)
	clear(s.finished)
	s.helpers.Add(helpers)
	for range helpers {
		go s.help()
	}
	f.claimTasks()
	s.helpers.Wait()
}

// claimTasks runs tasks that have no children until none is left. Whoever
// finishes the last child of a task goes on to that task, so nobody waits.
func (f *Factor) claimTasks() {
	tasks, s := f.symbolic.tasks, &f.schedule
	for {
		t := s.claimed.Add(1) - 1
		if int(t) >= len(tasks) {
			return
		}
		for ready := tasks[t].children == 0; ready; {
			f.factorTask(t)
			t = tasks[t].parent
			ready = t != none && s.finished[t].Add(1) == tasks[t].children
		}
	}
}
