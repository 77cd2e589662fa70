package org.tapeloop.scsi.sam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.field.Bytes;

/** SPC-4's TransportIDs. */
class InitiatorTest {
    static Stream<Arguments> transportIds() {
        return Stream.of(
                Arguments.of(
                        new Initiator.Fcp(0x2100_001B_3201_0203L),
                        "00 00000000000000 2100001B32010203 0000000000000000"),
                // 23 characters and their null need no padding.
                Arguments.of(
                        new Initiator.Iscsi("iqn.ab", 0x8000_0000_00FEL),
                        "45 00 0018 69716E2E6162 2C692C3078 383030303030303030306665 00"),
                // 24 characters need a word more for their null.
                Arguments.of(
                        new Initiator.Iscsi("iqn.abc", 0x0002_3D00_0001L),
                        "45 00 001C 69716E2E616263 2C692C3078 303030323364303030303031 00 000000"));
    }

    @ParameterizedTest
    @MethodSource("transportIds")
    void isWrittenAndReadAsSpcHasIt(Initiator initiator, String hex) {
        assertThat(initiator.transportId()).isEqualTo(Bytes.hex(hex));
        ByteBuffer in = ByteBuffer.wrap(Bytes.hex(hex));
        assertThat(Initiator.read(in)).isEqualTo(initiator);
        assertThat(in.remaining()).isZero();
    }

    /** SAS, an iSCSI device with no ISID, and a name with no null. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "06 000000 5000000000000001 000000000000000000000000",
                "05 00 0014 69716E2E6162 0000000000000000000000000000",
                "45 00 0018 69716E2E616263 2C692C3078 303030323364303030303031"
            })
    void whatNamesNoKnownPortIsRefused(String hex) {
        assertThatIllegalArgumentException().isThrownBy(() -> Initiator.read(ByteBuffer.wrap(Bytes.hex(hex))));
    }

    @Test
    void namesAndNumbersAreBounded() {
        assertThat(new Initiator.Iscsi("n".repeat(223), 0).transportId()).hasSize(248);
        assertThatIllegalArgumentException().isThrownBy(() -> new Initiator.Iscsi("n".repeat(224), 0));
        assertThatIllegalArgumentException().isThrownBy(() -> new Initiator.Iscsi("iqn.ab", 1L << 48));
        assertThatIllegalArgumentException().isThrownBy(() -> new TargetPortId.Fcp(1, 0));
    }
}
