package org.tapeloop.tools.exercise;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Verdict;

/** JUnit XML. A scenario that was not triggered is an error, since a build server would show a skipped one as green. */
final class JunitReport {
    private JunitReport() {}

    static String of(Run run) {
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml.append(Markup.fill(
                """
                <testsuite name="tapeloop exercise" tests="%s" failures="%s" errors="%s" skipped="%s" time="%s">
                  <properties>
                    <property name="host" value="%s"/>
                    <property name="simulated" value="%s"/>
                  </properties>
                """,
                run.results().size(),
                run.with(Verdict.FAIL).size(),
                run.with(Verdict.NOT_TRIGGERED).size(),
                run.with(Verdict.NOT_APPLICABLE).size(),
                seconds(run.results()),
                run.results().get(0).host(),
                run.simulated()));
        for (Result result : run.results()) {
            xml.append(Markup.fill(
                    "  <testcase classname=\"tapeloop.exercise\" name=\"%s\" time=\"%s\">\n",
                    result.scenario(), seconds(List.of(result))));
            String outcome = switch (result.verdict()) {
                case PASS -> "";
                case FAIL -> "    <failure type=\"fail\" message=\"%s\"/>\n";
                case NOT_TRIGGERED -> "    <error type=\"not triggered\" message=\"%s\"/>\n";
                case NOT_APPLICABLE -> "    <skipped message=\"%s\"/>\n";
            };
            xml.append(Markup.fill(outcome, result.reason()));
            xml.append(Markup.fill(
                    "    <system-out>%s\n%s</system-out>\n  </testcase>\n", result.title(), Run.ruleOf(result)));
        }
        return xml.append("</testsuite>\n").toString();
    }

    /** The time to recover stands as a test's time. */
    private static String seconds(List<Result> results) {
        double total = results.stream()
                .map(Result::recoverySeconds)
                .filter(Objects::nonNull)
                .mapToDouble(each -> each)
                .sum();
        return String.format(Locale.ROOT, "%.3f", total);
    }
}
