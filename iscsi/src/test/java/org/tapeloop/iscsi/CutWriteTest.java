package org.tapeloop.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A write of six PDUs, cut at each byte: its command, unsolicited data, and two bursts of two PDUs. */
class CutWriteTest {
    private static final byte[] EARLIER = Rig.block(9);
    private static final byte[] BLOCK = Rig.block(1101);

    @ParameterizedTest
    @CsvSource({"None, true", "CRC32C, true", "CRC32C, false"})
    void nothingAcknowledgedIsLostAndNothingRunsTwice(String digest, boolean targetSeesTheCut) {
        String[] keys = {"HeaderDigest=" + digest, "DataDigest=" + digest, "InitialR2T=No", "MaxBurstLength=512"};
        boolean whole = false;
        int cut = 0;
        for (; !whole; cut++) {
            try (Rig rig = new Rig()) {
                Host before = rig.host("a", keys);
                before.send(before.command(Host.WRITE, 0x0A, EARLIER.length), EARLIER);
                assertThat(before.next().outcome()).isEqualTo("GOOD");

                whole = new Write(before, cut).send();
                assertThat(before.hasInput()).as("a status at byte %d", cut).isEqualTo(whole);
                if (targetSeesTheCut) {
                    before.connection.close();
                }

                Host after = new Host(rig, "a");
                after.logIn(Rig.TARGET, keys);
                assertThat(before.closed).isTrue();
                after.send(after.command(Host.WRITE, 0x0A, BLOCK.length));
                rig.time.settle();
                assertThat(after.next().outcome()).isEqualTo("6/29/07");
                assertThat(rig.blocks).as("blocks at byte %d", cut).hasSize(whole ? 2 : 1);

                if (!whole) {
                    new Write(after, Integer.MAX_VALUE).send();
                    assertThat(after.next().outcome()).isEqualTo("GOOD");
                }
                assertThat(rig.blocks).containsExactly(EARLIER, BLOCK);
            }
        }
        assertThat(cut).isGreaterThan(BLOCK.length + 6 * 48);
    }

    /** One attempt, of which only so many bytes arrive. */
    private static final class Write {
        private final Host host;
        private int bytesLeft;

        Write(Host host, int bytes) {
            this.host = host;
            bytesLeft = bytes;
        }

        /** Says whether all of it arrived. */
        boolean send() {
            return send(host.command(Host.WRITE_WITH_MORE, 0x0A, BLOCK.length), 0, 101)
                    && send(host.dataOut(Host.FINAL, -1, 0, 101), 101, 512)
                    && answerR2t()
                    && answerR2t();
        }

        private boolean answerR2t() {
            Host.Pdu r2t = host.next();
            assertThat(r2t.u8(0)).isEqualTo(0x31);
            int from = r2t.u32(40);
            int middle = from + 30;
            return send(host.dataOut(0, r2t.u32(20), 0, from), from, middle)
                    && send(host.dataOut(Host.FINAL, r2t.u32(20), 1, middle), middle, from + r2t.u32(44));
        }

        private boolean send(ByteBuf header, int from, int to) {
            byte[] pdu = host.encode(header, Arrays.copyOfRange(BLOCK, from, to));
            host.sendBytes(Arrays.copyOf(pdu, Math.min(pdu.length, bytesLeft)));
            bytesLeft -= pdu.length;
            return bytesLeft >= 0;
        }
    }
}
