/* Reads delimited Samples from stdin with nanopb, negates each value, and writes them to stdout. */
#include <pb_decode.h>
#include <pb_encode.h>
#include <stdio.h>

#include "relay.pb.h"

static bool read_stdin(pb_istream_t *stream, pb_byte_t *bytes, size_t count) {
  (void)stream;
  return fread(bytes, 1, count, stdin) == count;
}

static bool write_stdout(pb_ostream_t *stream, const pb_byte_t *bytes, size_t count) {
  (void)stream;
  return fwrite(bytes, 1, count, stdout) == count;
}

int main(void) {
  pb_istream_t in = {.callback = read_stdin, .bytes_left = SIZE_MAX};
  pb_ostream_t out = {.callback = write_stdout, .max_size = SIZE_MAX};
  while (ungetc(getchar(), stdin) != EOF) {
    Sample sample = Sample_init_zero;
    if (!pb_decode_ex(&in, Sample_fields, &sample, PB_DECODE_DELIMITED)) return 1;
    sample.value = -sample.value;
    if (!pb_encode_ex(&out, Sample_fields, &sample, PB_ENCODE_DELIMITED)) return 2;
  }
  return 0;
}
