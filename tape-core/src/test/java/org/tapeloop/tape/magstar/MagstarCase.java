package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.automation.MagstarLibrary;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.scsi.unit.UnitRules;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.Rig;

/** An empty drive with a C-Format XL cartridge of 32 MiB at hand, and ways to write the manual's bytes. */
abstract class MagstarCase {
    static final String GOOD = "GOOD";
    static final String RESULTS = "1C 00 00 0100 00";

    @AutoClose
    final Rig rig = Rig.empty(Rig.model("3570"), "3570-XL");

    final FakeLibrary library = new FakeLibrary(rig.scheduler);

    /** Hexadecimal for a text, padded with blanks. */
    static String text(String text, int width) {
        return HexFormat.of().withUpperCase().formatHex(Bytes.ascii(text, width));
    }

    static String zeros(int count) {
        return "00".repeat(count);
    }

    static void assertBytes(byte[] actual, String expected) {
        assertThat(actual).asHexString().isEqualTo(expected.replaceAll("\\s", ""));
    }

    /** Connects the drive to {@link #library}. */
    void putInLibrary() {
        rig.drive.unit().automation().offer(MagstarLibrary.class, library);
    }

    /** The drive as its library sees it. */
    MagstarDrive link() {
        return rig.drive.unit().automation().find(MagstarDrive.class).orElseThrow();
    }

    /** Makes these the conditions that hold. */
    void cause(String... conditions) {
        link().onConditions(List.of(conditions));
    }

    /** The data of a REQUEST SENSE. */
    byte[] sense() {
        return rig.send("03 00 00 00 FF 00").data();
    }

    static void assertField(byte[] data, int offset, String expected) {
        assertBytes(Arrays.copyOfRange(data, offset, offset + Bytes.hex(expected).length), expected);
    }

    String diagnose(String flags, String routine) {
        int length = Bytes.hex(routine).length;
        return send("1D %s 00 %04X 00".formatted(flags, length + 4), "80 00 %04X".formatted(length) + routine);
    }

    /** A host of a LUN 1 that leaves diagnostics to the drive, as the changer does. */
    LocalInitiator changer() {
        rig.port.register(
                Lun.of(1),
                new LogicalUnit("changer", new UnitRules(SenseFormat.SHORTEST), rig.scheduler)
                        .add(new CommandSpec("TEST UNIT READY", "00 00 00 00 00 00", Command::good))
                        .add(new CommandSpec("RECEIVE", "1C 00 00 FFFF 00", TargetPort.sharedWith(Lun.ZERO)))
                        .add(new CommandSpec("SEND", "1D FF 00 FFFF 00", TargetPort.sharedWith(Lun.ZERO))));
        LocalInitiator host = rig.host.at(Lun.of(1));
        host.takeAttentions();
        return host;
    }

    String send(String cdb) {
        return send(cdb, "");
    }

    /** The outcome, with the field pointer of an illegal request. */
    String send(String cdb, String data) {
        LocalTask task = rig.host.send(cdb, data);
        return task.outcome()
                + (task.outcome().startsWith("5/") ? " " + task.senseHex().substring(45, 53) : "");
    }

    void assertModePage(int controlAndCode, String expected) {
        byte[] data = rig.send("1A 08 %02X 00 FF 00".formatted(controlAndCode)).data();
        assertBytes(Arrays.copyOfRange(data, 4, data.length), expected);
    }

    static String logSense(int controlAndCode) {
        return "4D 00 %02X 00 00 0000 1000 00".formatted(controlAndCode);
    }

    String display(int processing, String first, String second) {
        String outcome = send(
                "C0 00 00 00 18 00", "FF %02X 00000000 0010".formatted(processing) + text(first, 8) + text(second, 8));
        return outcome.equals(GOOD) ? shown() : outcome;
    }

    String shown() {
        return ((MagstarFirmware) rig.drive.firmware()).parts().display().shown();
    }

    void reload() {
        rig.good(Rig.UNLOAD, Rig.LOAD);
        rig.host.takeAttentions();
    }

    /** Leaves "bb" and "ccc" in the buffer behind a failed write, of which the host has yet to hear. */
    void failBufferedWrite() {
        rig.load(false).record("a", "|", "bb", "ccc").disk.setFailing(SimulatedDisk.Operation.WRITE);
        rig.scheduler.advance(Duration.ofSeconds(3));
        rig.disk.setFailing();
    }
}
