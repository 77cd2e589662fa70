package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What MODE SELECT does depends neither on an earlier list nor on the order of its pages. */
class RepeatedSelectTest extends MagstarCase {
    private static final String COMPRESSION_ON = "0F 0E C0 80 000000FF 000000FF 00000000 ";
    private static final String COMPRESSION_OFF = "0F 0E 40 80 000000FF 000000FF 00000000 ";
    private static final String ALGORITHM_ON = "10 0E 00 00 00 00 0014 C0 00 18 000000 01 00 ";
    private static final String ALGORITHM_OFF = "10 0E 00 00 00 00 0014 C0 00 18 000000 00 00 ";

    @ParameterizedTest
    @ValueSource(
            strings = {"01 0A 28 07 00000000 FF 000000", "11 08 3F 02 54 03 00 00 0000", "21 0A 0100000000000000 01 00"
            })
    void roundingIsReportedEachTime(String page) {
        rig.load(false);
        assertThat(rig.select(page)).isEqualTo("1/37/00");
        assertThat(rig.select(page)).isEqualTo("1/37/00");
    }

    /** Page 105. */
    @ParameterizedTest
    @ValueSource(strings = {ALGORITHM_OFF + COMPRESSION_ON, COMPRESSION_ON + ALGORITHM_OFF})
    void theCompressionPageDecidesInEitherOrder(String pages) {
        assertThat(rig.select(pages)).isEqualTo(GOOD);
        assertModePage(0x0F, COMPRESSION_ON);
        assertModePage(0x10, ALGORITHM_ON);
    }

    @Test
    void eachPageAloneUndoesWhatTheOtherSet() {
        assertThat(rig.select(COMPRESSION_OFF)).isEqualTo(GOOD);
        assertThat(rig.select(ALGORITHM_ON)).isEqualTo(GOOD);
        assertModePage(0x0F, COMPRESSION_ON);
        assertThat(rig.select(COMPRESSION_OFF)).isEqualTo(GOOD);
        assertModePage(0x10, ALGORITHM_OFF);
    }
}
