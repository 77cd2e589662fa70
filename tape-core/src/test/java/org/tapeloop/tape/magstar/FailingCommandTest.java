package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.tape.drive.Rig;

/** Byte 30 is the "request under execution at time of error" (page 143), not the one that hears of a deferred error. */
class FailingCommandTest extends MagstarCase {
    @ParameterizedTest
    @CsvSource({"2B 01 00 00000009 00 00 00, F1 00 08, 2B 0000", "1B 01 00 00 01 00, F1 00 01, 1B 011B"})
    void aCommandWithImmedIsNamedForWhatFailsLater(String cdb, String head, String named) {
        rig.load(false).record("a");
        cause("dirty-head");
        rig.jobTime = Duration.ofSeconds(1);
        rig.good(cdb);
        rig.scheduler.advance(Duration.ofSeconds(5));
        byte[] sense = rig.send(Rig.REWIND).sense();
        assertField(sense, 0, head);
        assertField(sense, 30, named);
    }

    @Test
    void aWriteIsNamedForItsBufferedData() {
        failBufferedWrite();
        assertField(sense(), 30, "0A 030A");
    }

    @Test
    void aWriteIsNamedForTheCounterThatItFilled() {
        rig.load(false);
        assertThat(rig.select("0A 0A 01 01 00 00 0000 FFFF 00 00")).isEqualTo(GOOD);
        assertThat(send("4C 00 00 00000000 000C 00", "38 00 0008 0000 60 04 00000001"))
                .isEqualTo(GOOD);
        rig.record("a");
        assertField(rig.send(Rig.REWIND).sense(), 30, "0A 010A");
    }

    @Test
    void aLoadIsNamedForAnErrorInTheVolumeControlRegion() {
        assertThat(rig.select("25 1E 00 07 0000 0000 01" + zeros(23))).isEqualTo(GOOD);
        rig.load(false);
        cause("vcr-error");
        assertField(rig.send(Rig.REWIND).sense(), 30, "1B 011B");
    }
}
