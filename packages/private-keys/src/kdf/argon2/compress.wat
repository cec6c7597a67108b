;; Argon2's compression function (RFC 9106 §3.5), which needs the 64-bit products that JavaScript lacks.
;; After a change, run `node scripts/assemble.mjs`.
;;
;; Bytes 0 to 1023 of the memory are the block being mixed. Bytes 1024 to 2047 say which of its words to mix: 128 steps,
;; each of four 16-bit addresses.
(module
  (import "host" "memory" (memory 1))

  ;; out ^= G(x, y)
  (func (export "compress") (param $x i32) (param $y i32) (param $out i32)
    (local $at i32) (local $atOut i32) (local $pair v128)
    (local $atA i32) (local $atB i32) (local $atC i32) (local $atD i32)
    (local $a i64) (local $b i64) (local $c i64) (local $d i64)

    (loop $pairs
      (local.set $pair (v128.xor
        (v128.load (i32.add (local.get $x) (local.get $at)))
        (v128.load (i32.add (local.get $y) (local.get $at)))))
      (v128.store (local.get $at) (local.get $pair))
      (local.set $atOut (i32.add (local.get $out) (local.get $at)))
      (v128.store (local.get $atOut) (v128.xor (v128.load (local.get $atOut)) (local.get $pair)))
      (br_if $pairs (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 1024))))

    ;; GB of §3.6
    (loop $steps
      (local.set $a (i64.load (local.tee $atA (i32.load16_u offset=0 (local.get $at)))))
      (local.set $b (i64.load (local.tee $atB (i32.load16_u offset=2 (local.get $at)))))
      (local.set $c (i64.load (local.tee $atC (i32.load16_u offset=4 (local.get $at)))))
      (local.set $d (i64.load (local.tee $atD (i32.load16_u offset=6 (local.get $at)))))

      (local.set $a (i64.add (i64.add (local.get $a) (local.get $b)) (i64.shl
        (i64.mul (i64.extend_i32_u (i32.wrap_i64 (local.get $a))) (i64.extend_i32_u (i32.wrap_i64 (local.get $b))))
        (i64.const 1))))
      (local.set $d (i64.rotr (i64.xor (local.get $d) (local.get $a)) (i64.const 32)))

      (local.set $c (i64.add (i64.add (local.get $c) (local.get $d)) (i64.shl
        (i64.mul (i64.extend_i32_u (i32.wrap_i64 (local.get $c))) (i64.extend_i32_u (i32.wrap_i64 (local.get $d))))
        (i64.const 1))))
      (local.set $b (i64.rotr (i64.xor (local.get $b) (local.get $c)) (i64.const 24)))

      (local.set $a (i64.add (i64.add (local.get $a) (local.get $b)) (i64.shl
        (i64.mul (i64.extend_i32_u (i32.wrap_i64 (local.get $a))) (i64.extend_i32_u (i32.wrap_i64 (local.get $b))))
        (i64.const 1))))
      (local.set $d (i64.rotr (i64.xor (local.get $d) (local.get $a)) (i64.const 16)))

      (local.set $c (i64.add (i64.add (local.get $c) (local.get $d)) (i64.shl
        (i64.mul (i64.extend_i32_u (i32.wrap_i64 (local.get $c))) (i64.extend_i32_u (i32.wrap_i64 (local.get $d))))
        (i64.const 1))))
      (local.set $b (i64.rotr (i64.xor (local.get $b) (local.get $c)) (i64.const 63)))

      (i64.store (local.get $atA) (local.get $a))
      (i64.store (local.get $atB) (local.get $b))
      (i64.store (local.get $atC) (local.get $c))
      (i64.store (local.get $atD) (local.get $d))
      (br_if $steps (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 8))) (i32.const 2048))))

    (local.set $at (i32.const 0))
    (loop $pairs
      (local.set $atOut (i32.add (local.get $out) (local.get $at)))
      (v128.store (local.get $atOut) (v128.xor (v128.load (local.get $atOut)) (v128.load (local.get $at))))
      (br_if $pairs (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 1024))))))
