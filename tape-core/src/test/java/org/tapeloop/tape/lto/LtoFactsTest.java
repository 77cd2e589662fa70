package org.tapeloop.tape.lto;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.automation.DriveFigures;
import org.tapeloop.scsi.automation.DriveFigures.Figure;
import org.tapeloop.tape.drive.Rig;

class LtoFactsTest {
    @Test
    void theLibraryReadsAlertsWithoutClearingThem() {
        try (Rig rig = Rig.empty(Rig.model("lto2"), "LTO-2")) {
            rig.drive.alerts().raise(3);
            rig.drive.alerts().raise(64);
            assertThat(fact(rig, Figure.TAPE_ALERTS)).contains(0x8000_0000_0000_0004L);
            assertThat(rig.alerts()).containsExactly(3, 64);
            assertThat(fact(rig, Figure.TAPE_ALERTS)).contains(0L);
            assertThat(fact(rig, Figure.CLEANINGS)).contains(0L);
            assertThat(fact(rig, Figure.CARTRIDGE_LOADS)).isEmpty();
        }
    }

    @Test
    void aLoadedCartridgeHasCountsAndRoom() {
        try (Rig rig = Rig.loaded("lto2")) {
            rig.write(new byte[8192]);
            rig.good(Rig.WRITE_FILEMARK);
            assertThat(fact(rig, Figure.CARTRIDGE_LOADS)).contains(1L);
            assertThat(fact(rig, Figure.WRITE_ERRORS)).contains(0L);
            assertThat(fact(rig, Figure.READ_RATIO)).contains(0L);
            assertThat(fact(rig, Figure.WRITE_RATIO).orElseThrow()).isGreaterThan(100);
            assertThat(fact(rig, Figure.PARTITION_0_REMAINING_BYTES).orElseThrow())
                    .isPositive()
                    .isLessThan(fact(rig, Figure.PARTITION_0_CAPACITY_BYTES).orElseThrow());
            assertThat(fact(rig, Figure.PARTITION_1_CAPACITY_BYTES)).isEmpty();
        }
    }

    private static Optional<Long> fact(Rig rig, Figure figure) {
        return rig.drive
                .unit()
                .automation()
                .find(DriveFigures.class)
                .orElseThrow()
                .get(figure);
    }
}
