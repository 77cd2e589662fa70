package org.tapeloop.lab.exercise;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tapeloop.lab.fault.ValueParsers;
import org.tapeloop.text.Durations;
import org.tapeloop.text.YamlNode;

/**
 * One expectation. It is met by the first act in {@code must} or, if there is none, when its time is up.
 *
 * @param within counted from the step before, or from the last fault
 */
public record Step(List<Act> must, List<Act> mustNot, Duration within) {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    static Step read(YamlNode node) {
        Map<String, YamlNode> fields = node.fields(List.of("must", "must-not", "within"));
        YamlNode within = fields.get("within");
        Step step = new Step(
                acts(fields.get("must")),
                acts(fields.get("must-not")),
                within == null ? PATIENCE : within.value(ValueParsers::time));
        if (step.must.isEmpty() && step.mustNot.isEmpty()) {
            throw node.error("a step needs 'must' or 'must-not'");
        }
        if (!Collections.disjoint(step.must, step.mustNot)) {
            throw node.error("the same act is under 'must' and 'must-not'");
        }
        return step;
    }

    private static List<Act> acts(@Nullable YamlNode node) {
        return node == null
                ? List.of()
                : node.items().stream().map(item -> item.value(Act::parse)).toList();
    }

    String wanted() {
        return anyOf(must);
    }

    private static String anyOf(List<Act> acts) {
        return acts.stream().map(Act::toString).collect(Collectors.joining(" or "));
    }

    /** A sentence whose subject is the host. */
    @Override
    public String toString() {
        if (must.isEmpty()) {
            return "for " + Durations.format(within) + ", never " + anyOf(mustNot);
        }
        return wanted() + " within " + Durations.format(within)
                + (mustNot.isEmpty() ? "" : ", and before that never " + anyOf(mustNot));
    }
}
