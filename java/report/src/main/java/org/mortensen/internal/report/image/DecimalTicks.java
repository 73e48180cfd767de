package org.mortensen.internal.report.image;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.TickUnit;
import org.jfree.chart.axis.TickUnitSource;

/**
 * Ticks at 1, 2 or 5 times a power of ten, labelled to the step's last digit. JFreeChart's own
 * follow the locale, write the year 1900 as 1,900, and repeat labels on a narrow range.
 */
final class DecimalTicks implements TickUnitSource {
  @Override
  public TickUnit getLargerTickUnit(TickUnit unit) {
    return getCeilingTickUnit(1.5 * unit.getSize());
  }

  @Override
  public TickUnit getCeilingTickUnit(TickUnit unit) {
    return getCeilingTickUnit(unit.getSize());
  }

  @Override
  public NumberTickUnit getCeilingTickUnit(double size) {
    BigDecimal digit = BigDecimal.valueOf(size).round(new MathContext(1, RoundingMode.CEILING));
    int leading = digit.unscaledValue().intValue();
    int rounded = leading <= 2 ? leading : leading <= 5 ? 5 : 10;
    return new Step(BigDecimal.valueOf(rounded, digit.scale()).stripTrailingZeros());
  }

  private static final class Step extends NumberTickUnit {
    private static final long serialVersionUID = 1L;
    private static final int MOST_ZEROS = 4;

    private final int decimals;

    Step(BigDecimal size) {
      super(size.doubleValue());
      decimals = size.scale();
    }

    @Override
    public String valueToString(double value) {
      BigDecimal tick = BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
      boolean plain = Math.abs(decimals) <= MOST_ZEROS || (decimals > 0 && Math.abs(value) > 0.01);
      if (plain || tick.signum() == 0) {
        return (plain ? tick.toPlainString() : "0").replace('-', '−');
      }
      int exponent = tick.precision() - tick.scale() - 1;
      String mantissa = tick.movePointLeft(exponent).stripTrailingZeros().toPlainString();
      return (mantissa + "e" + exponent).replace('-', '−');
    }
  }
}
