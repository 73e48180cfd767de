package org.mortensen.cli;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The value of {@code --shard}: one of {@code count} tasks, numbered from 1. */
record ShardOption(int number, int count) {
  private static final Pattern FORM = Pattern.compile("(\\d{1,9})/(\\d{1,9})");

  /** Reads K/N. */
  static final class Converter implements ITypeConverter<ShardOption> {
    @Override
    public ShardOption convert(String text) {
      Matcher parts = FORM.matcher(text);
      if (!parts.matches()) {
        throw new TypeConversionException("'" + text + "' is not of the form K/N, such as 2/8.");
      }
      ShardOption shard =
          new ShardOption(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
      if (shard.number < 1 || shard.number > shard.count) {
        throw new TypeConversionException(
            "There is no shard " + shard + ". Write K/N with K from 1 to N.");
      }
      return shard;
    }
  }

  @Override
  public String toString() {
    return number + "/" + count;
  }
}
