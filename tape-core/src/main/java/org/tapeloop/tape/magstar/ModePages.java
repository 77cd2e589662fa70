package org.tapeloop.tape.magstar;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.Settings;

/** The drive's mode pages, and the work that a MODE SELECT does once all of its pages are set. */
final class ModePages {
    private static final int MODE_SELECT_6 = 0x15;
    private static final int HEADER_6_BYTES = 4;
    private static final int HEADER_10_BYTES = 8;
    private static final int COMPRESSION = 0x0F;
    private static final int CONFIGURATION = 0x10;

    private static final int FLAGS = 2;
    private static final List<Integer> RETRY_COUNTS = List.of(3, 8);
    private static final byte LIMITED_RECOVERY = 0x05;
    private static final byte FULL_RECOVERY = (byte) 0xFF;
    private static final int DCE = 0x80;
    private static final int DCC = 0x40;
    private static final int ACTIVE_PARTITION = 3;
    private static final int WRITE_DELAY = 6;
    private static final int BUFFER_FLAGS = 8;
    private static final int ALGORITHM = 14;
    private static final int PROTECTION = 15;
    private static final int TIME_OF_DAY = 2;
    private static final int TIME_FLAGS = 10;
    private static final int SET_BY_INITIATOR = 0x02;
    private static final int SET_BY_DEVICE = 0x01;
    private static final int LATEST_TOP_BYTE = 0xF0;
    private static final int TOP_BYTE_SHIFT = 56;
    private static final int PRESENT_LANGUAGE = 2;
    private static final int REQUESTED_LANGUAGE = 3;
    private static final int GERMAN = 2;
    private static final int PER = 0x04;
    private static final int IGNORE_SEQUENCE_CHECKS = 2;
    private static final int IGNORE_DATA_CHECKS = 3;
    private static final int REPORT_VCR_ERRORS = 8;
    private static final Map<Work, Integer> IGNORE_BITS =
            Map.of(Work.LOCATE, 4, Work.SPACE_BLOCKS, 2, Work.SPACE_FILEMARKS, 1);
    private static final int EARLY_WARNING = 6;
    private static final int LEAST_WARNING_MEGABYTES = 11;

    private final DriveCore drive;
    private final Volume volume;
    private final LibraryLink library;
    private final ModePage errorRecovery = errorRecovery();
    private final ModePage readWriteControl = readWriteControl();
    private final MediumPages medium;
    private final ModeParameters parameters;

    /** The same pages, with the short form of page 11h. */
    private final ModeParameters unpartitioned;

    private final ModePage control = new ModePage("0A 0A 00 01 00 00 0000 FFFF 00 00")
            .changeable("00 00 01 00 00 00 0000 0000 00 00")
            .perNexus();

    // Of the MODE SELECT that is under way
    private final Map<Integer, ParameterList> sent = new HashMap<>();
    private Runnable reportDeferredError = () -> {};
    private boolean rounded;
    /** Page 10h then decides the protection, whatever page 23h says. */
    private boolean hasConfiguration;

    private boolean newestFirst;
    private boolean recovering;
    private OptionalLong timeOfDay = OptionalLong.empty();
    private int warningMegabytes;

    /** A host's choice, until the panel has a new one. */
    private OptionalInt language = OptionalInt.empty();

    ModePages(DriveCore drive, LogicalUnit unit, ModeHeader header, LibraryLink library, Volume volume, Faults faults) {
        this.library = library;
        this.drive = drive;
        this.volume = volume;
        medium = new MediumPages(drive, volume, library, faults);
        ModePage partitions = medium.partitions(() -> rounded = true);
        List<ModePage> pages = List.of(
                errorRecovery,
                new ModePage("02 0E 00 00 0000 0000 0000 0000 00 00 0000")
                        .changeable("00 00 00 00 0000 0000 0000 FFFF 00 00 0000")
                        .perNexus(),
                control,
                compression(),
                configuration(),
                partitions,
                new ModePage("20 0A 00 00 40 00000000000000").live(page -> page[FLAGS] = (byte) library.loaderMode()),
                clock(),
                language(),
                medium.mediumSense(() -> reportDeferredError.run(), () -> !hasConfiguration),
                readWriteControl);
        pages.forEach(page -> page.onSelect(values -> sent.put(values.u8(0), values))
                .then((command, values, then) -> finish(command, then)));
        Function<List<ModePage>, ModeParameters> of = list -> new ModeParameters(
                unit,
                drive.services().memory(),
                header,
                list,
                EnumSet.of(ModeParameters.Option.IGNORE_PF, ModeParameters.Option.EMPTY_PAGE_ZERO));
        parameters = of.apply(pages);
        unpartitioned = of.apply(pages.stream()
                .map(page -> page.equals(partitions) ? medium.onePartition() : page)
                .toList());
    }

    void sense(Command command) {
        (medium.hasSeveralPartitions() ? parameters : unpartitioned).sense(command);
    }

    /** Only a list with page 23h hears of a deferred error. */
    void select(Command command, Function<Command, Optional<Sense>> takeDeferredError) {
        sent.clear();
        rounded = false;
        reportDeferredError = () -> takeDeferredError.apply(command).ifPresent(sense -> {
            throw new CheckCondition(sense.with(Sense.Flag.DEFERRED));
        });
        Optional<LoadedTape> meant = drive.tape();
        parameters.select(command, list -> {
            hasConfiguration = hasPage(command.cdb(), list, CONFIGURATION);
            if (hasConfiguration || hasPage(command.cdb(), list, MediumPages.MEDIUM_SENSE)) {
                drive.requireNoOtherTape(meant);
            }
            return list;
        });
    }

    /** Looks ahead in a list that has yet to be checked. */
    private static boolean hasPage(Cdb cdb, ParameterList list, int code) {
        int header = cdb.opcode() == MODE_SELECT_6 ? HEADER_6_BYTES : HEADER_10_BYTES;
        int at = list.length() < header ? header : header + list.u8(header - 1);
        while (at + 1 < list.length() && list.u8(at) != code) {
            at += 2 + list.u8(at + 1);
        }
        return at + 1 < list.length();
    }

    /** RLEC. */
    boolean reportsLogExceptions(Nexus nexus) {
        return (control.current(nexus)[FLAGS] & 1) != 0;
    }

    void forgetHostsLanguage() {
        language = OptionalInt.empty();
    }

    boolean postsErrors(Nexus nexus) {
        return (errorRecovery.current(nexus)[FLAGS] & PER) != 0;
    }

    boolean reportsVcrErrors(Nexus nexus) {
        return postsErrors(nexus) || readWriteControl.current(nexus)[REPORT_VCR_ERRORS] != 0;
    }

    /** Whether page 25h lets a search pass a fault. */
    boolean ignores(Nexus nexus, Fault fault, Work work) {
        byte[] page = readWriteControl.current(nexus);
        int ignoring = switch (fault) {
            case SEQUENCE_ERROR -> page[IGNORE_SEQUENCE_CHECKS];
            case DATA_CHECK -> page[IGNORE_DATA_CHECKS];
            default -> 0;
        };
        return (ignoring & IGNORE_BITS.getOrDefault(work, 0)) != 0;
    }

    /** How far before the logical end a writer is to be warned; 0 for not at all. */
    long warningBytes() {
        return warningMegabytes == 0 ? 0 : Math.max(LEAST_WARNING_MEGABYTES, warningMegabytes) * Lifetime.MEGABYTE;
    }

    /** RBO. */
    boolean recoversNewestFirst() {
        return newestFirst;
    }

    /** RBO cannot change from now until the buffer is empty. */
    void beginRecovery() {
        recovering = true;
        noteBuffer();
    }

    void noteBuffer() {
        recovering = recovering
                && drive.tape()
                        .filter(tape -> !tape.bufferStart().equals(tape.bufferEnd()))
                        .isPresent();
    }

    /** The first page's turn does the work of all, so that rounding is reported after everything has been done. */
    private void finish(Command command, Runnable then) {
        ParameterList configuration = sent.remove(CONFIGURATION);
        ParameterList mediumSense = sent.remove(MediumPages.MEDIUM_SENSE);
        int protection = configuration != null
                ? configuration.u8(PROTECTION)
                : mediumSense != null ? medium.protectionAfter(mediumSense) : volume.protection();
        Runnable protect = () -> volume.protect(command, protection, () -> {
            if (rounded) {
                command.fail(SenseKey.RECOVERED_ERROR.with(Asc.ROUNDED_PARAMETER));
            } else {
                then.run();
            }
        });
        Runnable changePartition = configuration != null && configuration.bit(FLAGS, 6)
                ? () -> drive.requireReady().rewind(command, configuration.u8(ACTIVE_PARTITION), protect)
                : protect;
        if (mediumSense == null) {
            changePartition.run();
        } else {
            medium.scale(command, mediumSense, () -> rounded = true, changePartition);
        }
    }

    private ModePage errorRecovery() {
        return new ModePage("01 0A 28 FF 00000000 FF 000000")
                .changeable("00 00 04 FF 00000000 FF 000000")
                .ignored("00 00 02 00 00000000 00 000000")
                .live(page -> RETRY_COUNTS.forEach(
                        count -> page[count] = page[count] == FULL_RECOVERY ? FULL_RECOVERY : LIMITED_RECOVERY))
                .onChange((before, page) -> rounded |= RETRY_COUNTS.stream()
                        .map(count -> (byte) page.u8(count))
                        .anyMatch(count -> count != FULL_RECOVERY && count != LIMITED_RECOVERY));
    }

    private ModePage compression() {
        Settings settings = drive.settings();
        return new ModePage("0F 0E C0 80 000000FF 000000FF 00000000")
                .changeable("00 00 80 00 00000000 00000000 00000000")
                .live(page -> page[FLAGS] = (byte) (settings.isCompressing() ? DCE | DCC : DCC))
                .onChange((before, page) -> settings.setCompressing(page.bit(FLAGS, 7)))
                .onRestore(page -> settings.setCompressing(true));
    }

    private ModePage configuration() {
        return new ModePage("10 0E 00 00 00 00 0014 C0 00 18 000000 01 00")
                .changeable("00 00 40 FF 00 00 0000 02 00 00 000000 01 07")
                .live(page -> {
                    page[FLAGS] = 0;
                    page[ACTIVE_PARTITION] =
                            drive.tape().map(LoadedTape::partition).orElse(0).byteValue();
                    page[ALGORITHM] = (byte) (drive.settings().isCompressing() ? 1 : 0);
                    page[PROTECTION] = (byte) volume.protection();
                })
                .check(this::checkConfiguration)
                .onChange((before, page) -> {
                    newestFirst = page.bit(BUFFER_FLAGS, 1);
                    if (!sent.containsKey(COMPRESSION)) {
                        drive.settings().setCompressing(page.u8(ALGORITHM) != 0);
                    }
                })
                .onRestore(page -> {
                    newestFirst = false;
                    drive.setWriteDelay(page.u16(WRITE_DELAY));
                });
    }

    private void checkConfiguration(ParameterList page) {
        if (page.bit(FLAGS, 6)) {
            LoadedTape tape = volume.readyTape().orElseThrow(() -> page.invalid(FLAGS, 6));
            if (page.u8(ACTIVE_PARTITION) >= tape.partitions().size()) {
                throw page.invalid(ACTIVE_PARTITION);
            }
        }
        if (recovering && page.bit(BUFFER_FLAGS, 1) != newestFirst) {
            throw page.invalid(Asc.PARAMETER_VALUE_INVALID, BUFFER_FLAGS);
        }
        volume.checkProtection(page.u8(PROTECTION), page, PROTECTION);
    }

    private ModePage clock() {
        return new ModePage("21 0A 0000000000000000 01 00")
                .changeable("00 00 FFFFFFFFFFFFFFFF 04 00")
                .live(page -> ByteBuffer.wrap(page)
                        .putLong(TIME_OF_DAY, timeOfDay.orElse(0))
                        .put(TIME_FLAGS, (byte) (timeOfDay.isPresent() ? SET_BY_INITIATOR : SET_BY_DEVICE)))
                .onRestore(page -> timeOfDay = OptionalLong.empty())
                .onChange((before, page) -> {
                    if (page.bit(TIME_FLAGS, 2) || page.u64(TIME_OF_DAY) != before.u64(TIME_OF_DAY)) {
                        setClock(page);
                    }
                });
    }

    private void setClock(ParameterList page) {
        long excess = Math.max(0, page.u8(TIME_OF_DAY) - LATEST_TOP_BYTE);
        boolean ready = drive.obstacle().isEmpty() || DamagedTape.isIn(drive);
        rounded |= ready || excess != 0;
        if (!ready) {
            timeOfDay = OptionalLong.of(page.u64(TIME_OF_DAY) - (excess << TOP_BYTE_SHIFT));
        }
    }

    private ModePage language() {
        return new ModePage("22 02 00 00")
                .changeable("00 00 00 FF")
                .live(page ->
                        Arrays.fill(page, PRESENT_LANGUAGE, page.length, (byte) language.orElse(library.language())))
                .onChange((before, page) -> language = OptionalInt.of(page.u8(REQUESTED_LANGUAGE)))
                .onRestore(page -> forgetHostsLanguage())
                .check(page -> {
                    if (page.u8(REQUESTED_LANGUAGE) > GERMAN) {
                        throw page.invalid(REQUESTED_LANGUAGE);
                    }
                });
    }

    private ModePage readWriteControl() {
        return new ModePage("25 1E 00 07 0000 0000 00" + "00".repeat(23))
                .changeable("00 00 07 07 0000 FFFF 01" + " 00".repeat(23))
                .onChange((before, page) -> warningMegabytes = page.u16(EARLY_WARNING))
                .onRestore(page -> warningMegabytes = 0);
    }
}
