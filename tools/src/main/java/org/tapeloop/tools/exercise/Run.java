package org.tapeloop.tools.exercise;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Verdict;

/** The results of one {@code tapeloop exercise}, all of one host. */
record Run(boolean simulated, Instant started, List<Result> results) {
    List<Result> with(Verdict verdict) {
        return results.stream().filter(result -> result.verdict() == verdict).toList();
    }

    /** A run that showed nothing is no success. */
    boolean succeeded() {
        return with(Verdict.FAIL).isEmpty()
                && with(Verdict.NOT_TRIGGERED).isEmpty()
                && !with(Verdict.PASS).isEmpty();
    }

    /** Whom it was about, and what its times mean. */
    String subject() {
        Result any = results.get(0);
        return simulated
                ? "The built-in host, in a simulated library. All times are simulated."
                : "Host " + any.host() + ", in the " + any.topology() + " topology.";
    }

    static String recovery(Result result) {
        return result.recoverySeconds() == null ? "" : String.format(Locale.ROOT, "%.3f s", result.recoverySeconds());
    }

    /** The rule and where it is written, as far as the scenario says. */
    static String ruleOf(Result result) {
        return (result.rule() + (result.source().isEmpty() ? "" : " (" + result.source() + ")")).strip();
    }
}
