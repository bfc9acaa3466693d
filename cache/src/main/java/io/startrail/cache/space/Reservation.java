package io.startrail.cache.space;

import java.util.List;

/** Room for a block. The evicted blocks' files must go before the new one is written. */
public record Reservation(Held held, List<Held> evicted) {}
