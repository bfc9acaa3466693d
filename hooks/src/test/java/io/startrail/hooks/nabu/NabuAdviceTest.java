package io.startrail.hooks.nabu;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.hooks.weave.FromSlot;
import io.startrail.hooks.weave.Weave;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import org.junit.jupiter.api.Test;

/** The advice that has logic of its own, on a stand-in for Nabu's Bitswap engine. */
class NabuAdviceTest {
  public static final class Engine implements BiConsumer<String, List<String>> {
    public BiFunction<Object, Object, List<Object>> handler;

    @Override
    public void accept(String message, List<String> stream) {
      if (message.equals("bad")) {
        throw new IllegalArgumentException("Nabu's own failure");
      }
      stream.add(message);
    }
  }

  private final List<String> handled = new ArrayList<>();

  @SuppressWarnings("unchecked") // The woven copy implements what Engine does.
  private void receive(String message, BiFunction<Object, Object, List<Object>> handler)
      throws ReflectiveOperationException {
    Class<?> woven =
        new ByteBuddy()
            .redefine(Engine.class)
            .visit(
                Advice.withCustomMapping()
                    .bind(FromSlot.class, Engine.class.getField("handler"))
                    .to(NabuAdvice.BitswapMessage.class)
                    .on(named("accept").and(method -> !method.isBridge())))
            .make()
            .load(ClassLoadingStrategy.BOOTSTRAP_LOADER)
            .getLoaded();
    Object engine = woven.getConstructor().newInstance();
    woven.getField("handler").set(engine, handler);
    ((BiConsumer<String, List<String>>) engine).accept(message, handled);
  }

  @Test
  void nabuHandlesEachPieceInOrder() throws Exception {
    receive("whole", (message, stream) -> List.of("a", "b", "c"));
    assertThat(handled).containsExactly("a", "b", "c");
  }

  @Test
  void nabuIsSkippedWhenNothingIsLeft() throws Exception {
    receive("whole", (message, stream) -> List.of());
    assertThat(handled).isEmpty();
  }

  @Test
  void nabuGetsTheMessageAsItCameIfTheHandlerIsAbsentOrFails() throws Exception {
    receive("first", null);
    receive(
        "second",
        (message, stream) -> {
          throw new LinkageError();
        });
    assertThat(handled).containsExactly("first", "second");
  }

  @Test
  void whatNabuThrowsReachesItsCaller() {
    assertThatThrownBy(() -> receive("whole", (message, stream) -> List.of("a", "bad", "c")))
        .hasMessage("Nabu's own failure");
    assertThat(handled).containsExactly("a");
  }

  @Test
  void everyHookIsOnAClassThatGetsWoven() {
    assertThat(NabuAdvice.WEAVES.stream().map(Weave::method).map(method -> method.owner()))
        .hasSameElementsAs(new NabuBinding().wovenClasses());
  }
}
