package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;

/** A 3582 with two drives, TL0001L4 to TL0003L4 in its first slots and a DLT cartridge in the fourth. */
final class Bench {
    static final String GOOD = "GOOD";
    static final String DONE = "DONE";
    static final String TEST_UNIT_READY = "00 00 00 00 00 00";

    final TestLibrary library;

    Bench(String... settings) {
        library = new TestLibrary("3582", 2, settings);
        library.serialNumbers = List.of("1304711");
        library.restart();
    }

    void expect(String cdb, String data) {
        expect(library.host, cdb, data);
    }

    static void expect(LocalInitiator host, String cdb, String data) {
        LocalTask task = host.send(cdb);
        assertThat(TestLibrary.outcome(task)).as(cdb).isEqualTo(GOOD);
        HexFormat hex = HexFormat.ofDelimiter(" ");
        assertThat(hex.formatHex(task.data())).as(cdb).isEqualTo(hex.formatHex(TestLibrary.bytes(data)));
    }

    void answers(String cdb, String outcome) {
        answers(cdb, "", outcome);
    }

    void answers(String cdb, String data, String outcome) {
        assertThat(library.send(cdb, data)).as(cdb + " | " + data).isEqualTo(outcome);
    }

    void move(int from, int to, String outcome) {
        answers(TestLibrary.moveCdb(from, to, 0), outcome);
    }

    void select(String pages, String outcome) {
        answers("15 10 00 00 %02X 00".formatted(4 + Bytes.hex(pages).length), "00000000" + pages, outcome);
    }

    void save(String pages) {
        answers("15 11 00 00 %02X 00".formatted(4 + Bytes.hex(pages).length), "00000000" + pages, GOOD);
    }

    /** One element's descriptor with its volume tag, without the two headers. */
    void expectElement(int address, String descriptor) {
        byte[] data = library.read("B8 10 %04X 0001 00 000400 00 00".formatted(address));
        assertThat(Arrays.copyOfRange(data, 16, data.length)).inHexadecimal().isEqualTo(TestLibrary.bytes(descriptor));
    }

    void operate(Function<Operator, CompletableFuture<Void>> action) {
        assertThat(library.operate(action)).isEqualTo(DONE);
    }

    void set(String name, String value) {
        operate(operator -> operator.set(name, value));
        if (library.host != null) {
            library.host.takeAttentions();
        }
    }

    void insert(String barcode, int address) {
        assertThat(library.insert(barcode, address)).isEqualTo(DONE);
        if (library.host != null) {
            library.host.takeAttentions();
        }
    }

    void cause(String condition, int address) {
        assertThat(address == 0 ? library.cause(condition) : library.cause(condition, address))
                .isEqualTo(DONE);
    }

    /** The TapeAlert flags, which this clears. */
    List<Integer> alerts() {
        byte[] page = library.read("4D 00 2E 0000 0000 FFFF 00");
        return IntStream.rangeClosed(1, 64)
                .filter(flag -> page[3 + 5 * flag] != 0)
                .boxed()
                .toList();
    }

    void eject(int drive) {
        library.drives.get(drive).eject();
        library.scheduler.settle();
    }

    void attentions(String... codes) {
        assertThat(library.host.takeAttentions()).containsExactly(codes);
    }

    LocalInitiator secondPartition() {
        return library.login(library.drives.get(1).port, 1);
    }
}
