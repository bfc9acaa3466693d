package io.startrail.hooks.weave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.cache.port.Host;
import io.startrail.hooks.NodeListener;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.ClassFileLocator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Weaves a sample into a class loader of its own, where the JVM verifies it. */
class WeaverTest implements Binding, NodeListener {
  private static final String NAME = Sample.class.getName();
  private static final Slot<Function<Object[], Object[]>> ON_LOG =
      new Slot<>("onLog", Function.class);
  private static final Slot<Function<Object[], Object[]>> ON_REPEAT =
      new Slot<>("onRepeat", Function.class);

  public interface Program {
    void start(long wide, boolean narrow, String text);

    String stop();

    void log(List<String> lines, String line);

    String repeat(long times, String text);
  }

  public static final class Sample implements Program {
    static void prepare(double wide, char narrow) {}

    @Override
    public void start(long wide, boolean narrow, String text) {
      prepare(0.5, 'x');
    }

    @Override
    public String stop() {
      return "stopped";
    }

    @Override
    public void log(List<String> lines, String line) {
      lines.add(line);
    }

    // The loop puts a frame at the method's first instruction.
    @Override
    public String repeat(long times, String text) {
      while (times-- > 1) {
        text = text.concat(text);
      }
      return text;
    }
  }

  static final class Exclaim {
    @SuppressWarnings("UnusedVariable")
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) String result) {
      result = result.concat("!");
    }
  }

  private final Surface surface = new Surface();
  private final Surface.HostClass sample = surface.type(NAME);
  private final List<Weave> weaves =
      List.of(
          Weave.announcing(sample.anyOverload("start")),
          Weave.announcing(sample.anyOverload("prepare")),
          Weave.stopping(sample.anyOverload("stop")),
          new Weave(sample.anyOverload("stop"), Exclaim.class, null),
          Weave.intercepting(sample.anyOverload("log"), ON_LOG),
          Weave.intercepting(sample.anyOverload("repeat"), ON_REPEAT));
  private final List<Object> heard = new ArrayList<>();
  private Program program;

  @BeforeEach
  void weave() throws Exception {
    ClassLoader parent = getClass().getClassLoader();
    byte[] woven = transformSample();
    Class<?> type =
        new ClassLoader(parent) {
          Class<?> define() {
            return defineClass(NAME, woven, 0, woven.length);
          }
        }.define();
    program = (Program) type.getConstructor().newInstance();
    Bridge.open(List.of(this), this);
  }

  private byte[] transformSample() {
    ClassLoader onAFutureJdk =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          public InputStream getResourceAsStream(String name) {
            assertThat(name).as("a class file that weaving reads").doesNotStartWith("java/");
            return super.getResourceAsStream(name);
          }
        };
    return new Weaver(List.of(this), this)
        .transform(
            onAFutureJdk,
            NAME.replace('.', '/'),
            null,
            null,
            ClassFileLocator.ForClassLoader.read(Sample.class));
  }

  @Test
  void oneMissingMemberLeavesTheClassUnwoven() {
    sample.method("void", "gone");

    assertThat(transformSample()).isNull();
    assertThat(heard).containsExactly(NAME + ".gone()");
  }

  @Test
  void announcesTheInstanceAndItsArguments() {
    program.start(7, true, "a");
    assertThat(heard).containsExactly(program, List.of(7L, true, "a"), null, List.of(0.5, 'x'));
  }

  @Test
  void stopsWhateverTheHandlerThrows() {
    assertThat(program.stop()).isEqualTo("stopped!");
    Weave.STOP.set(
        program,
        () -> {
          heard.add("stop");
          throw new LinkageError();
        });
    assertThat(program.stop()).isEqualTo("stopped!");
    assertThat(heard).containsExactly("stop");
  }

  @Test
  void aHandlerReplacesArguments() {
    assertThat(program.repeat(2, "a")).isEqualTo("aa");
    ON_REPEAT.set(
        program, arguments -> new Object[] {arguments[0], "" + arguments[0] + arguments[1]});
    assertThat(program.repeat(2, "a")).isEqualTo("2a2a");
  }

  @Test
  void aHandlerSkipsAVoidMethodOrFailsIt() {
    List<String> lines = new ArrayList<>();
    ON_LOG.set(program, arguments -> arguments[1].equals("skipped") ? null : arguments);
    program.log(lines, "skipped");
    program.log(lines, "kept");
    assertThatThrownBy(() -> program.log(lines, null)).isInstanceOf(NullPointerException.class);
    assertThat(lines).containsExactly("kept");
  }

  @Override
  public void announced(Object instance, Object[] arguments, HostApi api, NodeListener listener) {
    heard.add(instance);
    heard.add(Arrays.asList(arguments));
  }

  @Override
  public void failed(String where, Throwable cause) {
    heard.add(cause);
  }

  @Override
  public Set<String> wovenClasses() {
    return Set.of(NAME);
  }

  @Override
  public Surface surface() {
    return surface;
  }

  @Override
  public List<Weave> weaves() {
    return weaves;
  }

  @Override
  public String hostName() {
    return "sample";
  }

  @Override
  public boolean runsNode(String className) {
    return true;
  }

  @Override
  public Path presumedRepo() {
    return Path.of("repo");
  }

  @Override
  public Attachment started(Node node, Host host) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void refused(Node node, String missing) {
    heard.add(missing);
  }
}
