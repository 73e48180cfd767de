package org.mortensen.internal.record.csv;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.mortensen.internal.record.csv.Timestamp.Order;

/** The orders of day, month and year that all of a file's dates allow, as far as they are read. */
final class DateOrder {
  private final Set<Order> orders = EnumSet.allOf(Order.class);
  private final Lookahead lookahead;
  private boolean surveyed;

  DateOrder(Lookahead lookahead) {
    this.lookahead = lookahead;
  }

  Set<Order> remaining() {
    return Collections.unmodifiableSet(orders);
  }

  void fit(Timestamp stamp) {
    orders.retainAll(stamp.days().keySet());
  }

  /** Reads ahead. A date that fits no remaining order is left for its own row to report. */
  void survey(Function<Table, Optional<Timestamp>> parser) {
    if (surveyed) {
      return;
    }
    surveyed = true;
    lookahead.survey(
        rows -> {
          parser
              .apply(rows)
              .filter(stamp -> !Collections.disjoint(stamp.days().keySet(), orders))
              .ifPresent(this::fit);
          return orders.size() > 1;
        });
  }
}
