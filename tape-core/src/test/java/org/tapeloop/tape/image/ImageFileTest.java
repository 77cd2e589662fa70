package org.tapeloop.tape.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.image.ImageTest.hex;
import static org.tapeloop.tape.image.ImageTest.open;
import static org.tapeloop.tape.image.ImageTest.records;
import static org.tapeloop.tape.image.ImageTest.write;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullSource;
import org.tapeloop.tape.image.ImageFile.Format;

/** Which format a file has, what it is if it has none, and where endless input ends. */
class ImageFileTest {
    private static final String SIMH = "03000000 61626300 03000000 00000000";
    private static final String E11 = "03000000 616263 03000000 00000000";

    /** What gzip, bzip2 and xz make of {@link #SIMH}. */
    private static String packed(Packing packing) {
        return switch (packing) {
            case GZIP -> "1f8b080000000000000363666060484c4a666066800000a94863ca10000000";
            case BZIP2 ->
                "425a6839314159265359640e1c04000004c10048003800200030cd00d3f546812b353af8bb9229c284832070e020";
            case XZ ->
                "fd377a585a000004e6d6b4460200210116000000742fe5a3e0000f000e5d00018038a4ebcfa1ecb33282060000000000105ae80ced35b25e00012a1067695a521fb6f37d010000000004595a";
        };
    }

    private static ImageFile named(@Nullable Format format, String image) throws IOException {
        return new ImageFile(new ByteArrayInputStream(hex(image)), format, true);
    }

    @ParameterizedTest
    @EnumSource
    void aCompressedImageIsReadThroughAllItsStreams(Packing packing) throws IOException {
        ImageReader reader = open(hex(packed(packing).repeat(2)));
        assertThat(records(reader)).containsExactly("abc", "", "abc", "");
        assertThat(reader.format()).isEqualTo("SIMH in " + packing);
    }

    @ParameterizedTest
    @EnumSource
    void aCompressedImageThatIsCutOrDamagedIsRefused(Packing packing) {
        byte[] whole = hex(packed(packing));
        for (int kept = Packing.SIGNATURE_BYTES; kept < whole.length; kept++) {
            byte[] cut = Arrays.copyOf(whole, kept);
            assertThatThrownBy(() -> records(open(cut))).hasMessageStartingWith("it has " + packing + " data that is");
        }
        whole[whole.length - 6] ^= 1;
        assertThatThrownBy(() -> records(open(whole))).hasMessageContaining("damaged");
    }

    @ParameterizedTest
    @EnumSource
    void zerosMayPadACompressedFileButJunkMayNot(Packing packing) throws IOException {
        assertThat(records(open(hex((packed(packing) + "00".repeat(700)).repeat(2)))))
                .containsExactly("abc", "", "abc", "");
        assertThatThrownBy(() -> records(open(hex(packed(packing) + "00".repeat(4) + "6a".repeat(40)))))
                .hasMessageStartingWith("it has " + packing + " data that is damaged");
    }

    @ParameterizedTest
    @CsvSource({
        "SIMH, 03000000 61626300 03000000 00000000 00000000, 1a1a1a1a 1a1a",
        "SIMH, 03000000 61626300 03000000 00000000 00000000, 02000000 6465 07000000",
        "E11, 03000000 616263 03000000 00000000 00000000, 0000",
        "TPC, 0300 61626300 0000 0000, ffff 0000",
        "AWS, 0300 0000 a000 616263 0000 0300 4000 0000 0000 4000, 000000000000"
    })
    void whatIsNoRecordBehindTwoFilemarksIsLeftOutWithAWarning(Format format, String tape, String rest)
            throws IOException {
        ImageReader reader = named(format, tape + rest);
        assertThat(records(reader)).containsExactly("abc", "", "");
        assertThat(reader.warnings())
                .singleElement()
                .asString()
                .contains("offset " + hex(tape).length + ":", "not imported");
    }

    @Test
    void damageAnywhereElseRefusesTheImage() throws IOException {
        for (String tape : List.of(SIMH, "00000000 00000000", SIMH + "00000000" + SIMH)) {
            assertThatThrownBy(() -> records(open(hex(tape + "1a1a1a1a")))).isInstanceOf(ImageException.class);
        }
        byte[] packed = gzip(Arrays.copyOf(hex(SIMH + "00000000 1a1a1a1a"), 3 << 20));
        packed[packed.length - 6] ^= 1;
        assertThatThrownBy(() -> records(open(packed))).hasMessageStartingWith("it has gzip data that is damaged");
    }

    @Test
    void zerosThatPadAnImageAreNotSilentlyTakenForFilemarks() throws IOException {
        assertThat(warnings(null, SIMH + "00".repeat(400))).contains("ends in 101 filemarks");
        assertThat(warnings(Format.TPC, "0200 6465" + "00".repeat(400))).contains("ends in 200 filemarks");
        assertThat(warnings(null, SIMH + "00".repeat(8))).isEmpty();
        assertThat(warnings(null, "0000 0000 4000".repeat(100))).isEmpty();
    }

    @Test
    void anotherFormatIsNotSilentlyTakenForTpc() throws IOException {
        assertThat(warnings(Format.TPC, "04000000 61620000 04000000 00000000")).contains("also reads as SIMH");
        assertThat(warnings(Format.TPC, "0400 0000 a000 00000000")).contains("also reads as AWSTAPE");
        assertThat(warnings(Format.TPC, "6100" + "00".repeat(255) + "7573746172" + "00".repeat(250)))
                .contains("seems to be a tar archive");
        assertThat(warnings(Format.TPC, "0000 0000 0300 61626300 0000")).isEmpty();
    }

    private static String warnings(@Nullable Format format, String image) throws IOException {
        ImageReader reader = named(format, image);
        drain(reader);
        return String.join("\n", reader.warnings());
    }

    @Test
    void aTarFromBeforePosixIsKnownByItsChecksum() {
        byte[] tar = new byte[10_240];
        tar[0] = 'a';
        // Octal 541 is the sum of the name and of the eight spaces that stand in for the checksum.
        System.arraycopy(hex("303030353431 00 20"), 0, tar, 148, 8);
        assertThatThrownBy(() -> records(open(tar))).hasMessageContaining("seems to be a tar archive");
    }

    @Test
    void theChecksumBehindTheEndOfMediumIsChecked() throws IOException {
        byte[] packed = gzip(Arrays.copyOf(hex(SIMH + "ffffffff"), 3 << 20));
        packed[packed.length - 6] ^= 1;
        assertThatThrownBy(() -> records(open(packed))).hasMessageStartingWith("it has gzip data that is damaged");
    }

    @Test
    void aRecordWhoseLengthSpellsGzipIsNotUnpacked() throws IOException {
        List<String> tape = List.of("x".repeat(0x088B1F));
        assertThat(records(open(write(ImageFormat.SIMH, tape)))).isEqualTo(tape);
    }

    @Test
    void e11IsToldFromSimhByItsFirstOddBlock() throws IOException {
        ImageReader reader = open(hex("02000000 6465 02000000" + E11 + E11));
        assertThat(records(reader)).containsExactly("de", "abc", "", "abc", "");
        assertThat(reader.format()).isEqualTo("E11");
        assertThat(records(open(hex("03000000 61626303 03000000")))).containsExactly("abc");
        assertThatThrownBy(() -> records(open(hex(SIMH + E11)))).hasMessageStartingWith("offset 16: the record's");
        assertThatThrownBy(() -> records(named(Format.SIMH, E11))).hasMessageStartingWith("offset 0: the record's");
        assertThatThrownBy(() -> records(named(Format.E11, SIMH))).hasMessageStartingWith("offset 0: the record's");
    }

    @Test
    void tpcIsReadByName() throws IOException {
        assertThat(records(named(Format.TPC, "0300 61626300 0000 0200 6465 ffff")))
                .containsExactly("abc", "", "de");
        assertThat(records(named(Format.TPC, "ffff" + "78".repeat(65_536)))).containsExactly("x".repeat(65_535));
        assertThatThrownBy(() -> records(named(Format.TPC, "0000 0300 61"))).hasMessageContaining("cut short");
    }

    @ParameterizedTest
    @CsvSource({
        "03000080 61626300 03000080, 3",
        "03000080 616263 03000080, 3",
        "02000080 6162 02000000, 2",
        "02000000 6162 02000080, 2",
        "00000080 00000080, 0"
    })
    void aRecordFlaggedAsBadIsABlockAndTheTapeGoesOn(String record, int length) throws IOException {
        ImageReader reader = open(hex(record + "02000000 6465 02000000"));
        assertThat(reader.next()).matches(first -> first.bad() && !first.isFilemark() && first.data().length == length);
        assertThat(records(reader)).containsExactly("de");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0 | 504b0304 1400 | seems to be a zip archive",
                "0 | 28b52ffd 0400 | seems to be compressed with zstd",
                "0 | 303730373031 | seems to be a cpio archive",
                "257 | 7573746172 00 | seems to be a tar archive",
                "32768 | 01 4344303031 | seems to be an ISO 9660",
                "0 | 68656c6c6f 0a | seems to be text",
                "0 | 68c3a96c6c6f 0a | seems to be text",
                "0 | 5d000080 00 ffffffffffffffff | seems to be compressed with lzma",
                "24 | 6cea0000 | seems to be the output of dump",
                "0 | 030000e0 61626300 030000e0 | extended format",
                "0 | 8f b1 32 34 10 10 10 10 10 10 10 10 10 10 10 10 | seems to be a P7B image",
                "0 | 0400 564f4c31 0000 0000 | give --format tpc",
                "0 | ffffff7f 01 | is no SIMH, E11, AWSTAPE or HET image: it begins with ff ff ff 7f 01"
            })
    void whatIsNoImageIsNamed(int zeros, String content, String message) {
        String file = "00".repeat(zeros) + content;
        assertThatThrownBy(() -> records(open(hex(file)))).hasMessageContaining(message);
    }

    @Test
    void aLongFileIsCalledTpcOnlyIfItsLengthsRepeat() {
        assertThatThrownBy(() -> records(open(hex(("0002" + "41".repeat(512)).repeat(3000)))))
                .hasMessageContaining("seems to be a TPC image");
        byte[] noise = new byte[2 << 20];
        new Random(1).nextBytes(noise);
        assertThatThrownBy(() -> records(open(noise))).hasMessageContaining("it is no SIMH");
    }

    @ParameterizedTest
    @NullSource
    @EnumSource(names = {"SIMH", "E11", "TPC"})
    void endlessZerosMeetALimit(@Nullable Format format) {
        assertThatThrownBy(() -> drain(new ImageFile(endless("00"), format, true)))
                .hasMessageContaining("more than 100000 filemarks in a row");
    }

    @Test
    void otherEndlessInputMeetsALimit() throws IOException {
        assertThatThrownBy(() -> drain(new ImageFile(endless("feffffff"), null, true)))
                .hasMessageContaining("an erase gap is longer than the limit of 64 MiB");
        assertThatThrownBy(() -> drain(new ImageFile(endless("79"), Format.TPC, true)))
                .hasMessageContaining("TPC image of more than 1024 MiB");
        InputStream padded = new SequenceInputStream(new ByteArrayInputStream(gzip(hex(SIMH))), endless("00"));
        assertThatThrownBy(() -> new ImageFile(padded, null, true)).hasMessageContaining("64 MiB of zeros");
        ImageFile ended = new ImageFile(endless("ff"), null, true);
        assertThat(drain(ended)).isZero();
        assertThat(ended.warnings()).singleElement().asString().contains("behind the end-of-medium marker");
    }

    @Test
    void aBombMeetsALimitThatItsOwnerCanLift() throws IOException {
        byte[] member = gzip(write(ImageFormat.SIMH, List.of("\0".repeat(4 << 20))));
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        for (int count = 0; count < 100; count++) {
            bomb.writeBytes(member);
        }
        assertThatThrownBy(() -> drain(open(bomb.toByteArray())))
                .hasMessageContaining("unpacks to more than 256 MiB and 100 times its size");
        assertThat(drain(new ImageFile(new ByteArrayInputStream(bomb.toByteArray()), null, false)))
                .isEqualTo(100);
    }

    private static long drain(ImageReader reader) throws IOException {
        long records = 0;
        while (reader.next() != null) {
            records++;
        }
        return records;
    }

    /** The pattern, again and again. */
    private static InputStream endless(String pattern) {
        byte[] page = hex(pattern.repeat(1 << 16));
        return new SequenceInputStream(Collections.enumeration(new AbstractList<InputStream>() {
            @Override
            public InputStream get(int index) {
                return new ByteArrayInputStream(page);
            }

            @Override
            public int size() {
                return Integer.MAX_VALUE;
            }
        }));
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }
}
