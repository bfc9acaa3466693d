package main

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/libp2p/go-libp2p-kad-dht/amino"
	kbucket "github.com/libp2p/go-libp2p-kbucket"
	"github.com/libp2p/go-libp2p/core/peer"
)

// placement says where one provider's records for one key lie.
type placement struct {
	// Records is on how many servers in all.
	Records int
	// Of the key's 20 closest servers, ClosestLive can take a record and ClosestHolding have one.
	ClosestLive, ClosestHolding int
}

type point struct {
	// The first 64 bits of a Kademlia ID are enough to order a few thousand servers.
	position uint64
	id       peer.ID
	live     bool
}

type keyspace []point

func keyspaceOf(live, dark []peer.AddrInfo) keyspace {
	var space keyspace
	for i, member := range slices.Concat(live, dark) {
		space = append(space, point{positionOf(string(member.ID)), member.ID, i < len(live)})
	}
	return space
}

func positionOf(key string) uint64 {
	return binary.BigEndian.Uint64(kbucket.ConvertKey(key))
}

// placement reorders the space.
func (space keyspace) placement(key string, holders []peer.ID) placement {
	target := positionOf(key)
	slices.SortFunc(space, func(a, b point) int { return cmp.Compare(a.position^target, b.position^target) })
	found := placement{Records: len(holders)}
	for _, server := range space[:min(len(space), amino.DefaultBucketSize)] {
		if server.live {
			found.ClosestLive++
		}
		if slices.Contains(holders, server.id) {
			found.ClosestHolding++
		}
	}
	return found
}
