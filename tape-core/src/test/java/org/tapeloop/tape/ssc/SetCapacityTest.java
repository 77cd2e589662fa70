package org.tapeloop.tape.ssc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.drive.Rig;

/** SET CAPACITY, on a cartridge of 32 MiB. */
class SetCapacityTest {
    private static final String QUARTER = "0B 00 00 4000 00";
    private static final String WHOLE = "0B 00 00 FFFF 00";

    @AutoClose
    private final Rig rig = Rig.loaded("lto6");

    private static long capacity(Rig rig) {
        return rig.drive.snapshot().tape().capacityBytes();
    }

    @Test
    void theTapeIsErasedAndEndsSoonerUntilItIsGivenBackWhole() throws IOException {
        PartitioningTest.partition(rig);
        LocalInitiator other = rig.attach(2);
        rig.record("old").good(Rig.REWIND, QUARTER, QUARTER);
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        assertThat(rig.readAll()).isEmpty();
        assertThat(rig.drive.snapshot().tape().partitionCount()).isOne();
        assertThat(rig.write(Rig.noise(9 << 20)).outcome()).isEqualTo("D/00/02");
        try (Rig later = rig.afterPowerCut()) {
            assertThat(capacity(later)).isEqualTo(8_388_737);
            later.good("0B 01 00 0000 00");
            assertThat(capacity(later)).isEqualTo(1 << 20);
            later.good(WHOLE, Rig.UNLOAD);
            try (Cartridge stored = later.store.open(Rig.LABEL)) {
                assertThat(stored.partition(0).capacityBytes()).isEqualTo(32 << 20);
                assertThat(stored.memory().find(0, 0x0C01).orElseThrow().bytes())
                        .isEqualTo(Bytes.hex("0000000002000000"));
            }
        }
    }

    @Test
    void partitionsPlannedForTheOldCapacityAreDropped() {
        rig.select(PartitioningTest.TWO);
        rig.good(QUARTER, "04 00 01 00 00 00");
        assertThat(capacity(rig)).isEqualTo(8_388_737);
    }

    @Test
    void aRefusalErasesNothing() {
        assertThat(rig.record("kept").send(QUARTER).outcome()).isEqualTo("5/3B/0C");
        rig.good(Rig.REWIND);
        rig.select("50 01 001C 00 12 0000" + "00".repeat(24));
        assertThat(rig.send(QUARTER).outcome()).isEqualTo("7/5A/02");
        assertThat(rig.readAll()).containsExactly("kept");
        try (Rig worm = Rig.empty(Rig.model("lto5"), "LTO-5-WORM").load(false);
                Rig tab = Rig.empty().load(true)) {
            assertThat(worm.send(WHOLE).outcome()).isEqualTo("7/30/0C");
            assertThat(tab.send(WHOLE).outcome()).isEqualTo("7/27/00");
        }
    }
}
