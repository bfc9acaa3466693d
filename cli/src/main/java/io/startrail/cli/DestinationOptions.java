package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.cli.RepoSearch.Purpose;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which cache to publish to. No token is an argument, as ps shows those. */
final class DestinationOptions {
  private static final String TOKEN_VARIABLE = "STARTRAIL_TOKEN";
  private static final int MOST_TOKEN_BYTES = 1024;

  @Mixin private RepoOption repo = new RepoOption();

  @Option(
      names = "--to",
      paramLabel = "URL",
      description = "A remote cache's endpoint for publishers. Its token is in STARTRAIL_TOKEN.")
  private @Nullable String url;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      converter = PathArgument.class,
      description = "Read the token for --to from this file instead.")
  private @Nullable Path tokenFile;

  /** Checks the options at once. A local node is looked for at each call of the result. */
  Supplier<Destination> resolve() {
    if (url == null && tokenFile != null) {
      throw new Failure(Exit.USAGE, "--token-file is for --to; a local node needs no token");
    } else if (url == null) {
      return () -> Destination.local(repo.existing(Purpose.ACT, Exit.NOT_RUNNING));
    } else if (repo.isGiven()) {
      throw new Failure(Exit.USAGE, "give either --to or --repo");
    }
    Destination remote = Destination.remote(url, token());
    return () -> remote;
  }

  boolean isLocal() {
    return url == null;
  }

  private String token() {
    String text =
        tokenFile == null
            ? System.getenv().getOrDefault(TOKEN_VARIABLE, "")
            : new String(SmallFile.read(tokenFile, MOST_TOKEN_BYTES, "a token"), UTF_8);
    // Windows's tools begin a file with a byte order mark, and may write UTF-16.
    String token = text.replaceAll("^[\ufeff\ufffd]+|\0", "").strip();
    if (!token.matches("\\p{Graph}+")) {
      String source = tokenFile == null ? TOKEN_VARIABLE : tokenFile.toString();
      throw new Failure(
          Exit.USAGE,
          source + " must hold a token and nothing else; `startrail tokens add` makes one");
    }
    return token;
  }
}
