package io.startrail.node.transport.ws;

import java.nio.file.Path;

/** The PEM files of a certificate that browsers trust: its chain, and its private key. */
public record CertificateFiles(Path chain, Path key) {
  /** With a relative path taken to start at this directory. */
  public CertificateFiles in(Path directory) {
    return new CertificateFiles(directory.resolve(chain), directory.resolve(key));
  }
}
