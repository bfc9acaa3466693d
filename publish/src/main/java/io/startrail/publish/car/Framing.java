package io.startrail.publish.car;

import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;

/** Finds the files in a body. Bad input throws {@link MalformedException}. */
public interface Framing {
  Framing ONE_CAR =
      new Framing() {
        @Override
        public void read(ByteBuffer bytes, Sink files) {
          files.read(bytes);
        }

        @Override
        public void finish(Sink files) {
          files.endFile();
        }
      };

  /** Takes one file after another. */
  interface Sink {
    void read(ByteBuffer bytes);

    void endFile();
  }

  /** Takes all of the bytes. */
  void read(ByteBuffer bytes, Sink files);

  /** The body has ended. */
  void finish(Sink files);
}
