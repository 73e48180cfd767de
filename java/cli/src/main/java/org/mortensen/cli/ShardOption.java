package org.mortensen.cli;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the value of {@code --shard}. */
final class ShardOption implements ITypeConverter<Shard> {
  private static final Pattern FORM = Pattern.compile("(\\d{1,9})/(\\d{1,9})");

  @Override
  public Shard convert(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new TypeConversionException("'" + text + "' is not of the form K/N, such as 2/8.");
    }
    try {
      return new Shard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
    } catch (BadInputException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
