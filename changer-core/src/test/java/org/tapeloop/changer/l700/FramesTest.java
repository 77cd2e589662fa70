package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.moveCdb;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;

/** The frames of appendix A, and the pass-thru port. */
class FramesTest {
    private static final String PASS_THRU = "B8 03 0008 0001 00 0000FF 00 00";

    private static byte[] descriptor(LocalInitiator host, String cdb) {
        return Arrays.copyOfRange(host.send(cdb).data(), 16, 28);
    }

    /** The last addresses of table A-2 and the cells of tables, as page 1Dh has them. */
    @ParameterizedTest
    @CsvSource({
        "l180,  10, size=80,                  L180,  0054 000A 000A 01F4 000A",
        "l180,  1,  size=140,                 L180,  008C 000A 000A 01F4 0001",
        "l180,  2,  size=180,                 L180,  00AE 000A 000A 01F4 0002",
        "l700,  10, size=1/3,                 L700,  00D8 000A 0014 01F4 000A",
        "l700,  11, size=1/3,                 L700,  009C 000A 0014 01F4 000B",
        "l700,  2,  size=2/3 caps=2,          L700,  0180 000A 0028 01F4 0002",
        "l700,  2,  size=2/3 drive-columns=2, L700,  0144 000A 0014 01F4 0002",
        "l700e, 2,  size=1/3,                 L700e, 00D8 0008 0016 01F4 0002",
        "l700e, 20, size=1/3,                 L700e, 009C 0008 0016 01F4 0014",
        "l700e, 2,  size=2/3,                 L700e, 017A 0008 0016 01F4 0002",
        "l700e, 12, size=2/3,                 L700e, 013E 0008 0016 01F4 000C",
        "l700e, 3,  frames=2 caps=2,          L700e, 02A0 0008 002A 01F4 0002",
        "l700e, 40, frames=2,                 L700e, 0264 0008 0016 01F4 0014"
    })
    void eachFrameHasItsNameAndItsElements(String model, int drives, String settings, String product, String ranges) {
        TestLibrary library = new TestLibrary(model, drives, settings.split(" "));
        assertThat(library.read("12 00 00 00 20 00"))
                .isEqualTo(bytes("08 80 03 02 33 00 00 00 'STK     %-16s'".formatted(product)));
        assertThat(library.read("1A 08 1D 00 FF 00"))
                .isEqualTo(bytes("17 00 00 00 9D 12 0000 0001 03E8 " + ranges + " 0000"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            l180  | 11 | size=80         | an L180 has 1 to 10 drives, not 11
            l180  | 2  | caps=2          | the l180 has no option 'caps'; choose from size, drive-type, typed-drives, drive-ids, drive-identifier, fast-load, auto-eject, timing
            l700  | 2  | size=half       | size cannot be 'half'; choose from full, 2/3, 1/3
            l700  | 11 | drive-columns=1 | an L700 with one drive column has 1 to 10 drives, not 11
            l700e | 1  | frames=2        | a pair of L700e has 2 to 40 drives, not 1
            """)
    void refusesAFrameThatWasNeverBuilt(String model, int drives, String setting, String line) {
        assertThatThrownBy(() -> new TestLibrary(model, drives, setting)).hasMessage(line);
    }

    @Test
    void anL700eNamesItsPortAndItsPartner() {
        TestLibrary pair = new TestLibrary("l700e", 2, "frames=2");
        pair.serialNumbers = List.of("MPC01001020", "MPC01000258");
        pair.restart();
        assertThat(pair.read("12 00 00 00 2C 00")).endsWith(bytes("000003FC 00000102"));
        assertThat(second(pair).send("12 00 00 00 2C 00").data()).endsWith(bytes("000003FC 000003FC"));
        assertThat(second(pair).send("12 01 80 00 FF 00").data()).isEqualTo(bytes("08 80 00 0B 'MPC01000258'"));
        assertThat(new TestLibrary("l700e", 2).read("12 00 00 00 2C 00")).endsWith(bytes("00*4"));
    }

    @Test
    void aCartridgePassesThroughThoughBothCapsAreLocked() {
        TestLibrary pair = new TestLibrary("l700e", 2, "frames=2");
        LocalInitiator partner = second(pair);
        Stream.of(pair.host, partner).forEach(host -> host.send("1E 00 00 00 01 00"));

        assertThat(pair.move(1000, 8)).isEqualTo("GOOD");
        assertThat(descriptor(pair.host, PASS_THRU)).isEqualTo(bytes("0008 79 00 0000 0000 00 80 03E8"));
        assertThat(descriptor(partner, PASS_THRU)).isEqualTo(bytes("0008 7B 00*9"));
        assertThat(descriptor(partner, "B8 03 000A 0001 00 0000FF 00 00")).isEqualTo(bytes("000A 38 00*9"));

        assertThat(partner.send(moveCdb(1001, 9, 0)).outcome()).isEqualTo("5/3B/0E");
        assertThat(partner.send(moveCdb(8, 500, 0)).outcome()).isEqualTo("GOOD");
        assertThat(pair.drives).extracting(drive -> drive.barcode).containsExactly(null, "TL0001L4");
        assertThat(descriptor(pair.host, PASS_THRU)).isEqualTo(bytes("0008 78 00*9"));
    }

    @Test
    void theFramesMoveAtOnceButTakeTurnsAtThePort() {
        TestLibrary pair = new TestLibrary("l700e", 2, "frames=2");
        pair.store.rows.add(TestLibrary.at("OTHER1L4", Element.cell(672)));
        pair.moveTime = Duration.ofSeconds(10);
        pair.restart();
        LocalInitiator partner = second(pair);

        List<LocalTask> apart = List.of(pair.host.start(moveCdb(1000, 10, 0)), partner.start(moveCdb(1000, 10, 0)));
        pair.scheduler.advance(Duration.ofSeconds(10));
        assertThat(apart).extracting(LocalTask::outcome).containsExactly("GOOD", "GOOD");

        List<LocalTask> racing = List.of(pair.host.start(moveCdb(10, 9, 0)), partner.start(moveCdb(10, 9, 0)));
        pair.scheduler.advance(Duration.ofSeconds(10));
        assertThat(racing).extracting(LocalTask::outcome).containsExactly("GOOD", "5/3B/0D");
    }

    @Test
    void aDoorAndAMicrocodeRestartConcernOneFrame() {
        TestLibrary pair = new TestLibrary("l700e", 2, "frames=2");
        LocalInitiator partner = second(pair);
        pair.open("door main1");
        assertThat(List.of(pair.send("00"), partner.send("00").outcome())).containsExactly("GOOD", "2/04/03");
        assertThat(pair.send("3B 05 00 000000 000020 00", "00".repeat(32))).isEqualTo("GOOD");
        assertThat(List.of(pair.send("00"), partner.send("00").outcome())).containsExactly("6/29/01", "2/04/03");
    }

    private static LocalInitiator second(TestLibrary pair) {
        return pair.login(pair.portsOf(pair.core.changers().get(1)).get(0), 1);
    }
}
