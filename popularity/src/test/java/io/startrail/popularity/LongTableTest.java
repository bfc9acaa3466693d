package io.startrail.popularity;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongTableTest {
  private static final int KEYS = 300;

  @ParameterizedTest
  @ValueSource(ints = {0, 200, 3000, 1 << 20})
  void agreesWithAMapThroughGrowthSweepsAndEvictions(int maxBytes) {
    Random random = new Random(maxBytes);
    LongTable table = new LongTable(1, maxBytes);
    Map<Long, Long> model = new HashMap<>();
    for (int step = 0; step < 5000; step++) {
      long key = random.nextInt(KEYS);
      if (random.nextInt(150) == 0) {
        int divisor = 1 + random.nextInt(20);
        table.removeIf(row -> table.get(row, 0) % divisor != 0);
        model.values().removeIf(value -> value % divisor != 0);
      } else if (model.remove(key) != null) {
        table.remove(table.find(key));
      } else {
        if (table.isFull()) {
          int victim = table.victimFor(key, row -> (double) table.get(row, 0));
          model.remove(table.get(victim, 0));
          table.remove(victim);
        }
        table.set(table.add(key), 0, key);
        model.put(key, key);
      }
      assertEquals(model.size(), table.rows());
      for (long each = 0; each < KEYS; each++) {
        int row = table.find(each);
        assertEquals(
            model.getOrDefault(each, -1L), row == LongTable.ABSENT ? -1 : table.get(row, 0));
      }
    }
  }
}
