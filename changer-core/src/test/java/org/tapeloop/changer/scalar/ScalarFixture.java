package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.InstantSource;
import java.util.HexFormat;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.TargetPort;

/** The default Scalar 1000 with two drives. Cells 0 to 2 hold what its fake drives take, and cell 3 a DLT IV. */
abstract class ScalarFixture {
    static final String GOOD = "GOOD";
    static final String TEST_UNIT_READY = "00 00 00 00 00 00";
    static final String PREVENT = "1E 00 00 00 01 00";
    static final String ALLOW = "1E 00 00 00 00 00";

    TestLibrary library = new TestLibrary("scalar-1000", 2);

    void use(int drives, String... settings) {
        library = new TestLibrary("scalar-1000", drives, settings);
    }

    void returns(String cdb, String data) {
        assertThat(library.read(cdb))
                .as(cdb)
                .asHexString()
                .isEqualToIgnoringCase(HexFormat.of().formatHex(TestLibrary.bytes(data)));
    }

    void ends(String cdb, String outcome) {
        ends(cdb, "", outcome);
    }

    void ends(String cdb, String list, String outcome) {
        assertThat(library.send(cdb, HexFormat.of().formatHex(TestLibrary.bytes(list))))
                .as("%s with %s", cdb, list)
                .isEqualTo(outcome);
    }

    void moves(int from, int to, String outcome) {
        ends(TestLibrary.moveCdb(from, to, 0), outcome);
    }

    /** Changes a panel option. */
    void sets(String option, String value) {
        assertThat(library.operate(operator -> operator.set(option, value))).isEqualTo("DONE");
    }

    /** MODE SELECT of these pages, after a header. */
    void selects(String pages, String outcome) {
        ends("15 10 00 00 %02X 00".formatted(4 + TestLibrary.bytes(pages).length), "00*4 " + pages, outcome);
    }

    /** Bytes 2 to 5 of an element's descriptor: its flags and its exception. */
    String state(int address) {
        return HexFormat.ofDelimiter(" ")
                .withUpperCase()
                .formatHex(library.read("B8 00 %04X 0001 00 000100 00 00".formatted(address)), 18, 22);
    }

    /** The port of another library, not started, with a memory and a calendar of the test's own. */
    TargetPort portWith(SavedState memory, InstantSource calendar) {
        LibrarySetup usual = library.core.setup();
        LibrarySetup setup = new LibrarySetup(
                usual.settings(),
                usual.serialNumbers(),
                usual.drives(),
                usual.store(),
                name -> memory,
                usual.moveTime(),
                usual.scheduler(),
                usual.worker(),
                calendar);
        Changer changer = new TapeLibrary(new ScalarModel(), setup).changers().get(0);
        return new TargetPort(1, 2, changer.absentUnit()).register(Lun.ZERO, changer.unit());
    }

    LocalInitiator login(TargetPort port, long portName) {
        LocalInitiator host = LocalInitiator.attach(library.scheduler, port, portName);
        host.takeAttentions();
        return host;
    }
}
