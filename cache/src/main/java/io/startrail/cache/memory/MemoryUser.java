package io.startrail.cache.memory;

/** A host binding with buffers of its own implements this beside the host port. */
public interface MemoryUser {
  /** Called before the cache starts, and whenever the budget changes. Must not block. */
  void useMemory(MemoryBudget budget);
}
