package ingest

// A census finds which of millions of hashes come more than once. One large table would miss
// the processor's cache for each hash, so they are first dealt into piles that each fit in it.
type census struct {
	piles [256][][]uint64
}

func (c *census) count(hashes []uint64) {
	const sheet = 512
	for _, hash := range hashes {
		pile := &c.piles[hash>>56]
		if len(*pile) == 0 || len((*pile)[len(*pile)-1]) == sheet {
			*pile = append(*pile, make([]uint64, 0, sheet))
		}
		top := &(*pile)[len(*pile)-1]
		*top = append(*top, hash)
	}
}

func (c *census) repeated() map[uint64]bool {
	repeated, seen := map[uint64]bool{}, map[uint64]struct{}{}
	for _, pile := range c.piles {
		clear(seen)
		for _, sheet := range pile {
			for _, hash := range sheet {
				before := len(seen)
				seen[hash] = struct{}{}
				if len(seen) == before {
					repeated[hash] = true
				}
			}
		}
	}
	return repeated
}
