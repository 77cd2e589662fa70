package org.tapeloop.lab.exercise;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.text.Choices;

/** What a host can be seen to do. {@link ActRecognizer} says what on the wire counts as each. */
public enum Act {
    SENDS_REC,
    SENDS_SRR,
    SENDS_ABTS,
    SENDS_FCP_CONF,
    SENDS_FLOGI,
    SENDS_PLOGI,
    SENDS_PRLI,
    SENDS_LOGO,
    SENDS_ADISC,
    SENDS_PDISC,
    ACCEPTS_LOGO,
    ACCEPTS_PRLO,
    ACCEPTS_RSCN,
    ASKS_THE_NAME_SERVER,
    AUTHENTICATES,
    REJECTS_THE_AUTHENTICATION,
    LOGS_IN,
    COMPLETES_THE_COMMAND,
    REPEATS_THE_COMMAND,
    MOVES_ON,
    FINDS_ITS_PLACE,
    GOES_ON_BLIND,
    WRITES_A_FILEMARK_BLIND,
    READS_THE_INVENTORY,
    RESUMES_IO;

    private static final Pattern SERVICE = Pattern.compile("(sends|accepts) (.*)");

    static Act parse(String text) {
        return Stream.of(values())
                .filter(act ->
                        Choices.nameOf(act).equals(Choices.canonical(text).replace("/", "")))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + text + "' is not one of "
                        + Stream.of(values()).map(Act::toString).collect(Collectors.joining(", "))));
    }

    /** As a scenario has it, such as {@code sends REC}. */
    @Override
    public String toString() {
        String words = name().toLowerCase(Locale.ROOT).replace('_', ' ');
        Matcher service = SERVICE.matcher(words);
        return service.matches()
                ? service.group(1) + " "
                        + service.group(2).toUpperCase(Locale.ROOT).replace(' ', '_')
                : words.replace(" io", " I/O");
    }
}
