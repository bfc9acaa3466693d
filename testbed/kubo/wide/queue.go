package main

import "time"

type packet struct {
	due time.Duration
	// sequence keeps packets that are due together in the order in which they came.
	sequence uint64
	frame    []byte
}

// packetQueue is a heap, with the packet that leaves next at index 0.
type packetQueue []packet

func (q packetQueue) Len() int      { return len(q) }
func (q packetQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *packetQueue) Push(p any)   { *q = append(*q, p.(packet)) }

func (q packetQueue) Less(i, j int) bool {
	if q[i].due != q[j].due {
		return q[i].due < q[j].due
	}
	return q[i].sequence < q[j].sequence
}

func (q *packetQueue) Pop() any {
	last := len(*q) - 1
	popped := (*q)[last]
	(*q)[last] = packet{}
	*q = (*q)[:last]
	return popped
}
