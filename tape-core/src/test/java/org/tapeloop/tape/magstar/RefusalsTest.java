package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A command that the drive refuses never reaches the tape, so it meets no fault there and leaves no message. */
class RefusalsTest extends MagstarCase {
    @ParameterizedTest
    @CsvSource({
        "write-error, 0A 00 000001 00, 61, 7/27/00",
        "write-error, 10 00 000001 00, '', 7/27/00",
        "erase-failure, 19 01 000000 00, '', 7/27/00",
        "erase-failure, 19 00 000000 00, '', 5/24/00",
        "write-error, 0A 00 040001 00, '', 5/24/00",
        "data-check, 08 03 000001 00, '', 5/24/00",
        "data-check, 0F 07 000001 00, '', 5/24/00",
        "data-check, 0F 00 000001 00, '', 5/24/00",
        "reel-failure, 11 04 000001 00, '', 5/24/00",
        "reel-failure, 2B 02 00 00000000 00 01 00, '', 5/24/00"
    })
    void aRefusalComesBeforeAFault(String condition, String cdb, String data, String refusal) {
        rig.load(false);
        String associatedWriteProtect = "00 00 10 00 10 0E 00 00 00 00 0014 C0 00 18 000000 01 04";
        assertThat(send("15 10 00 00 14 00", associatedWriteProtect)).isEqualTo(GOOD);
        cause(condition);
        assertThat(send(cdb, data)).startsWith(refusal);
        rig.assertData(logSense(0x71), "31 00 0044 0000 61 40" + zeros(64));
    }

    @ParameterizedTest
    @CsvSource({"2B 00 00 00000000 00 00 00", "2B 01 00 00000000 00 00 00"})
    void aSoundSearchStillMeetsTheFault(String locate) {
        rig.load(false).record("a");
        cause("reel-failure");
        assertThat(send(locate)).isEqualTo("4/15/01");
        assertField(sense(), 46, "00000001");
    }
}
