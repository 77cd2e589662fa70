package org.tapeloop.tape.lto;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.drive.Rig;

/** The dump that LTFS takes after each error. */
class DumpTest {
    private static final String SEND = "1D 10 00 00 08 00";
    private static final String FORCE = "80 00 00 04 01 60 00 00";
    private static final String DESCRIBE = "3C 03 01 000000 000004 00";

    @AutoClose
    private final Rig rig = Rig.loaded("lto6");

    @Test
    void aDumpHoldsTheStateAndErrorsOfTheMomentItWasForced() {
        rig.assertData(DESCRIBE, "00 000000");
        rig.record("secret", "|").send("C7 00 00 00 00 00");
        assertThat(rig.host.send(SEND, FORCE).outcome()).isEqualTo("GOOD");
        rig.record("later");
        int length = ByteBuffer.wrap(rig.send(DESCRIBE).data()).getInt();
        assertThat(Rig.text(rig.send("3C 02 01 000000 080000 00")))
                .hasSize(length)
                .startsWith("Tapeloop ULT3580-TD6 1310000001\n")
                .contains("partition 0, object 2\n", "BYTES_WRITTEN 6\n", "5/20/00 UNSUPPORTED (c7 00")
                .doesNotContain("secret");
        assertThat(Rig.text(rig.send("3C 02 01 000009 000007 00"))).isEqualTo("ULT3580");
    }

    @Test
    void onlyTheLastErrorsAreKept() {
        for (int i = 0; i < 40; i++) {
            rig.send("C7 00 00 00 00 00");
        }
        rig.host.send(SEND, FORCE);
        assertThat(Rig.text(rig.send("3C 02 01 000000 080000 00")).lines().filter(line -> line.startsWith("5/20/00")))
                .hasSize(32);
    }

    @Test
    void otherDiagnosticsAndBuffersAreRefused() {
        assertThat(rig.host.send(SEND, "80 00 00 04 01 61 00 00").outcome()).isEqualTo("5/26/00");
        assertThat(rig.host.send("1D 00 00 00 08 00", FORCE).outcome()).isEqualTo("5/24/00");
        assertThat(rig.host.send("1D 14 00 00 08 00", FORCE).outcome()).isEqualTo("5/24/00");
        for (String fields : List.of("00 01 000000", "02 00 000000", "02 01 000001")) {
            assertThat(rig.send("3C " + fields + " 000004 00").outcome()).isEqualTo("5/24/00");
        }
        rig.host.send(SEND, FORCE);
        rig.assertData("3C 03 00 000000 000004 00", "00 000000");
    }
}
