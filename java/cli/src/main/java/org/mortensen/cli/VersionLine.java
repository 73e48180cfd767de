package org.mortensen.cli;

import java.util.Objects;
import picocli.CommandLine.IVersionProvider;

/** What {@code --version} prints. */
final class VersionLine implements IVersionProvider {
  /** Returns the release, which the build writes into the jar's manifest. */
  static String release() {
    String version = VersionLine.class.getPackage().getImplementationVersion();
    return Objects.requireNonNullElse(version, "unpackaged");
  }

  @Override
  public String[] getVersion() {
    return new String[] {"mortensen " + release() + " (Java " + Runtime.version() + ")"};
  }
}
