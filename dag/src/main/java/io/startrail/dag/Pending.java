package io.startrail.dag;

import io.startrail.bitswap.MalformedException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps that a depth-first walk has still to take, as a stack with a bound. */
final class Pending<T> {
  private static final int MOST = 2 * Links.MOST;
  private static final int BYTES_EACH = 200;

  private final Deque<T> stack = new ArrayDeque<>();

  Pending(T first) {
    stack.push(first);
  }

  @Nullable T peek() {
    return stack.peek();
  }

  T pop() {
    return stack.pop();
  }

  /** They will come off in this order. */
  void push(List<T> children) {
    if (stack.size() + children.size() > MOST) {
      throw new MalformedException("the DAG has over " + MOST + " links open at once");
    }
    for (int i = children.size() - 1; i >= 0; i--) {
      stack.push(children.get(i));
    }
  }

  long heldBytes() {
    return (long) BYTES_EACH * stack.size();
  }
}
