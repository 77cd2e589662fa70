package org.tapeloop.changer.ibm3582;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.operator.Trouble;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/**
 * What the physical library remembers of its moves, its operator and its failures, across restarts. The manual gives no
 * format, so all is text.
 */
final class EventLog {
    static final int MAX_FAILURES = 50;
    static final byte FAILURE_BYTES = 50;

    private static final int MAX_LINES = 100;
    private static final int LINE_BYTES = 160;

    /** The most that one of the logs can hold. */
    static final int CAPACITY = MAX_LINES * LINE_BYTES;

    private static final Duration OLDEST_SHOWN = Duration.ofHours(10_000).minusSeconds(1);

    /** A stored failure: its time in seconds since 1970, and the rest of its record. */
    private static final Pattern FAILURE = Pattern.compile("(\\d{1,18}) (.*)");

    private final LibrarySetup setup;
    private final Instant startTime;
    private final long startNanos;
    private final Kept events;
    private final Kept errors;
    private final Kept failures;
    private final List<IntConsumer> failureHooks = new ArrayList<>();
    private String previousEvents;

    EventLog(TapeLibrary library) {
        setup = library.setup();
        startTime = setup.calendar().instant();
        startNanos = setup.scheduler().nanoTime();
        Changer first = library.changers().get(0);
        events = new Kept(first, "event-log.v1");
        errors = new Kept(first, "error-log.v1");
        failures = new Kept(first, "failure-log.v1");
        previousEvents = events.get();
        library.onStart(this::beginAgain);
        library.operator().addListener(action -> append(events, "the operator " + action.describe()));
        library.robot().addListener(this::moveEnded);
        library.conditions().onArising(this::troubleArose);
        first.unit().onReset(kind -> {
            if (kind == Reset.POWER_ON) {
                previousEvents = events.get();
                beginAgain();
            }
        });
    }

    /** Hears the TapeAlert flag of each failure that no hardware condition has caused. */
    void onFailure(IntConsumer hook) {
        failureHooks.add(hook);
    }

    /** Notes a failure in the error log and in the history. */
    void failed(String line, Sense sense, int flag) {
        append(errors, line);
        addFailure(sense, flag);
    }

    /** The records of table 32, the newest first. */
    List<String> failures() {
        List<String> records = new ArrayList<>();
        failures.get().lines().map(FAILURE::matcher).filter(Matcher::matches).forEach(line -> {
            Duration age = Duration.ofSeconds(
                    Math.max(0, Math.min(now() - Long.parseLong(line.group(1)), OLDEST_SHOWN.toSeconds())));
            records.add(
                    0,
                    String.format(
                            Locale.ROOT,
                            "%04d:%02d:%02d %s",
                            age.toHours(),
                            age.toMinutesPart(),
                            age.toSecondsPart(),
                            line.group(2)));
        });
        return records;
    }

    byte[] failureLog() {
        return text(failures().stream());
    }

    byte[] previousEvents() {
        return text(previousEvents.lines());
    }

    byte[] currentEvents() {
        return text(events.get().lines());
    }

    byte[] errors() {
        return text(errors.get().lines());
    }

    private void beginAgain() {
        events.set("");
        append(events, "the library started");
    }

    private void moveEnded(Move move, @Nullable String barcode, MoveOutcome outcome) {
        String line =
                (barcode == null ? "" : barcode + ", ") + move.from() + " to " + move.to() + ": " + outcome.reason();
        append(events, line);
        if (outcome != MoveOutcome.MOVED) {
            append(errors, line);
        }
        Alert.of(outcome).ifPresent(flag -> {
            addFailure(outcome.sense(), flag);
            failureHooks.forEach(hook -> hook.accept(flag));
        });
    }

    /** A retry that worked is no failure. */
    private void troubleArose(Trouble trouble) {
        Condition condition = trouble.condition();
        Stream.of(Condition.Effect.values())
                .flatMap(effect -> condition.sense(effect).stream())
                .filter(sense -> sense.key() != SenseKey.NO_SENSE)
                .findFirst()
                .ifPresent(sense -> failed(
                        trouble.toString(),
                        sense,
                        condition.alertFlags().stream().findFirst().orElse(Alert.NONE)));
    }

    private void addFailure(Sense sense, int flag) {
        failures.append(
                now()
                        + " SAC=%02X ERR=%04X TYPE=%02X LCD=00 TA=%02X"
                                .formatted(
                                        flag,
                                        sense.additional().code(),
                                        sense.key().code(),
                                        flag),
                MAX_FAILURES);
    }

    /** In seconds since 1970. While the library runs, an age does not follow a calendar that is set. */
    private long now() {
        return startTime.plusNanos(setup.scheduler().nanoTime() - startNanos).getEpochSecond();
    }

    private void append(Kept log, String line) {
        log.append(setup.calendar().instant().truncatedTo(ChronoUnit.SECONDS) + " " + line, MAX_LINES);
    }

    private static byte[] text(Stream<String> lines) {
        return Bytes.concat(lines.map(line ->
                        Bytes.concat(Bytes.ascii(line, Math.min(line.length(), LINE_BYTES - 1)), new byte[] {'\n'}))
                .toList());
    }
}
