package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.tapeloop.scsi.unit.AutomationLink;

/**
 * What a 3570 library and its drive tell each other. A drive in any other library, or one that has been converted for a
 * 3575, is the stand-alone Model C00.
 */
record LibraryLink(AutomationLink wire) {
    private static final String MODEL = "3570.model";
    private static final String CONVERTED = "3570.converted";

    boolean isPresent() {
        return fact(MODEL).isPresent();
    }

    String product() {
        return "03570" + fact(MODEL).orElse("C00");
    }

    int scsiId() {
        return number("3570.scsi-id");
    }

    /** Byte 2 of mode page 20h. */
    int loaderMode() {
        return number("3570.mode");
    }

    /** Byte 18 of the sense data, as far as the library knows it. */
    int loaderFlags() {
        return number("3570.loader");
    }

    /** Byte 20 of the sense data. */
    int status() {
        return number("3570.status");
    }

    /** What the operator has chosen, as in mode page 22h. */
    int language() {
        return number("3570.language");
    }

    boolean isTester() {
        return fact("3570.tester").equals(Optional.of("true"));
    }

    /** Whether the drive has feature 2007 or 9007 (table 2). */
    boolean isXlReady() {
        return !fact("3570.xl-ready").equals(Optional.of("false"));
    }

    /** Whether the bar code of the drive's cartridge has been read. */
    boolean hasReadLabel() {
        return isPresent() && !fact("3570.label-read").equals(Optional.of("false"));
    }

    Duration powerUpTime() {
        return Duration.ofSeconds(number("3570.power-up-seconds"));
    }

    /** A parameter of log page 3Dh. */
    int statistic(int code) {
        return number("3570.statistic." + code);
    }

    /** {@code then} hears passed, failed or blocked. */
    void diagnose(Consumer<String> then) {
        if (!wire.ask("3570.diagnostic", then)) {
            then.accept("blocked");
        }
    }

    void offer(Identity identity, BooleanSupplier removalPrevented) {
        wire.offer("3570.identifier", () -> new String(identity.identifier(), StandardCharsets.US_ASCII));
        offerFlag("3570.prevented", removalPrevented);
    }

    void offerConverted(BooleanSupplier converted) {
        offerFlag(CONVERTED, converted);
    }

    void offerBusy(BooleanSupplier busy) {
        offerFlag("3570.busy", busy);
    }

    void offerCurrentId(IntSupplier id) {
        wire.offer("3570.current-id", () -> Integer.toString(id.getAsInt()));
    }

    /** Each line of the table is a name and a description. {@code changed} hears the names of those that hold. */
    void offerConditions(List<String> table, Consumer<List<String>> changed) {
        wire.offer("3570.condition-table", () -> String.join("\n", table));
        wire.obey(
                "3570.read-conditions",
                () -> changed.accept(
                        wire.get("3570.conditions").orElse("").lines().toList()));
    }

    void onNewLanguage(Runnable action) {
        wire.obey("3570.read-language", action);
    }

    /** {@code action} hears when a {@link #statistic} reaches its maximum. */
    void onFullStatistic(Runnable action) {
        wire.obey("3570.report-full-count", action);
    }

    private void offerFlag(String name, BooleanSupplier flag) {
        wire.offer(name, () -> Boolean.toString(flag.getAsBoolean()));
    }

    private Optional<String> fact(String name) {
        return wire.get(CONVERTED).equals(Optional.of("true")) ? Optional.empty() : wire.get(name);
    }

    private int number(String name) {
        return fact(name).map(Integer::parseInt).orElse(0);
    }
}
