/* The colours of Minecraft's blocks, by their names without 'minecraft:'. All are our own approximations. */

/** The colours of a wood's planks, bark and leaves. */
export const WOODS: Readonly<Record<string, string>> = {
  oak: 'a8854f 6d5533 4c8a32',
  spruce: '725430 3b2713 3d6140',
  birch: 'c8b57c d8d6cf 6f9447',
  jungle: 'a17350 56431a 3f9424',
  acacia: 'a95a32 686158 6c8f2c',
  dark_oak: '432b14 3c2f1a 3a7424',
  pale_oak: 'e3d9d6 584e4b 757b73',
  mangrove: '763631 544329 4f8528',
  cherry: 'e2b2ac 37212c e8aec6',
  bamboo: 'c2ad50 7f903a 5d8a24',
  crimson: '653046 5d1a1e 730303',
  warped: '2b6963 3a3b4e 167879',
};

/** The colours of a dye on wool or glass, on concrete and on terracotta. */
export const DYES: Readonly<Record<string, string>> = {
  white: 'eaeded d0d6d7 d2b2a1',
  light_gray: '8e8e87 7d7d73 876b62',
  gray: '3f4548 373a3e 3a2a24',
  black: '15161a 0b0d12 251711',
  brown: '724829 603c20 4d3324',
  red: 'a12723 8e2121 8f3d2f',
  orange: 'f07614 e06101 a25426',
  yellow: 'f9c628 f1af15 ba8523',
  lime: '70b91a 5ea919 687635',
  green: '556e1c 495b24 4c532a',
  cyan: '158a91 157788 575b5b',
  light_blue: '3aafd9 2489c7 716d8a',
  blue: '35399d 2d2f8f 4a3c5b',
  purple: '7a2aad 64209c 764656',
  magenta: 'be45b4 a9309f 96586d',
  pink: 'ee8dac d6658f a24e4f',
};

export const ORES: Readonly<Record<string, string>> = {
  coal: '262626',
  iron: 'd8af93',
  copper: 'df7a4e',
  gold: 'f5cf3d',
  redstone: 'd41a12',
  lapis: '2350b5',
  emerald: '2ad260',
  diamond: '5fe6dc',
  quartz: 'ebe3da',
};

/** For each built-in texture, the materials that borrow its pattern: 'name=colour', with '*level' for light. */
export const MATERIALS: Readonly<Record<string, string>> = {
  stone: `stone=7e7e7e granite=956756 diorite=bdbcbd andesite=888889 deepslate=505053 tuff=6c6d67 calcite=dfe0dc
    basalt=515156 blackstone=2a2429 obsidian=140f21 crying_obsidian=260c46*10 dripstone=866c5d end_stone=dbde9e
    netherrack=622727 nether=2c161a red_nether=460709 prismarine=63a097 dark_prismarine=345c4c amethyst=8662bf
    budding_amethyst=8460bb ancient_debris=60403a reinforced_deepslate=50534f gilded_blackstone=382b27 lodestone=939599
    magma=8f3f20*3 sculk=0d1e24 resin=ce5b1b furnace=6e6e6e blast_furnace=505051 smoker=555451 dispenser=6e6e6e
    dropper=6e6e6e observer=626262 piston=6e6861 sticky_piston=6e7461 piston_head=9a805a spawner=243240
    crafter=70635f trial_spawner=3c4f5c*4 vault=37464f*6 sculk_catalyst=1f3036*6 respawn_anchor=35175c
    creaking_heart=52443f`,
  cobblestone: `cobblestone=7f7f7f mossy_cobblestone=6e775e mossy_stone=737969 bedrock=555555 raw_iron=a6886b
    raw_copper=9a6a4f raw_gold=dea92f`,
  sandstone: 'sandstone=d8cb9b red_sandstone=ba631d',
  sand: `red_sand=be6721 soul_sand=513e33 clay=a0a6b3 sponge=c3c04b wet_sponge=abb547 tube_coral=3157cf
    brain_coral=cf5b9f bubble_coral=a51aa2 fire_coral=a4232f horn_coral=d8c742 dead_coral=837b77 moss=596e2d
    pale_moss=6b7069 nether_wart=730303 warped_wart=167879 crimson_nylium=831f1f warped_nylium=2b7265 dried_kelp=323b27
    hay=b8971f melon=6f911e pumpkin=c67618 carved_pumpkin=c67618 jack_o_lantern=e39a35*15 honeycomb=e5941e
    brown_mushroom=957051 red_mushroom=c82e2d mushroom_stem=cbc4b9 shroomlight=f19347*15`,
  dirt: 'podzol=5c3f18 mycelium=6f6365 mud=3c393d packed_mud=8e6b50 soul_soil=4c3a2e dirt_path=947a41 farmland=6e4a2b',
  bricks: 'brick=966153 mud_brick=89684f nether_brick=2c161a red_nether_brick=460709',
  planks: `bookshelf=755f3c crafting_table=7a4e2d barrel=87653b note=583a28 jukebox=5d402f loom=8e775c lectern=ae8953
    composter=704620 beehive=b5925a bee_nest=caa04b cartography_table=675743 fletching_table=c5b485
    smithing_table=393a46 bamboo_mosaic=beaa4e mangrove_roots=4b3c27 muddy_mangrove_roots=463b2d
    scaffolding=aa8449`,
  snow: `snow=f6fbfb terracotta=985e44 quartz=ece6df purpur=aa7eaa bone=e1ddc9 packed_ice=8eb4fa blue_ice=74a8fd
    iron=dcdcdc gold=f6d03e diamond=62ede4 emerald=2acb58 lapis=1f438c redstone=b01905 coal=101010 netherite=433d40
    copper=c06c50 exposed_copper=a17e68 weathered_copper=6c996e oxidized_copper=52a385 tnt=c2402f target=e2aa9e
    slime=6fc05b honey=fbb934 light_weighted=f6d03e heavy_weighted=dcdcdc sea_lantern=c3dcd3*15 beacon=75dcd7*15
    ochre_froglight=fbf5cf*15 verdant_froglight=e5f4e4*15 pearlescent_froglight=f5f0ef*15
    shulker_box=8b618b hopper=4b4a4b command=b5886c repeating_command=816fb0 chain_command=84a596 structure=59495a
    jigsaw=504551 test=8a9a6a test_instance=7e7a76 end_gateway=0c1018*15 chorus_flower=97789a`,
};

/** The colours of petals. */
export const FLOWERS = `allium=b878ed azure_bluet=d6e0d0 orange_tulip=e8892b white_tulip=e4ece4 pink_tulip=e9bfe0
  oxeye_daisy=e6e6d2 lily_of_the_valley=e0eedd wither_rose=2a2a20 lilac=b98dbd peony=d4a8dc torchflower=e8862a
  pitcher_plant=6f8fb8 open_eyeblossom=f0a040 closed_eyeblossom=8a8288 cactus_flower=e07f8c`;

/** Crossed plants: 'name=colour', with '*level' for light. Saplings and corals are found by their endings. */
export const PLANTS = `short_dry_grass=bb9f6c tall_dry_grass=c4ac7b firefly_bush=5a5a2e*2 pale_hanging_moss=747a72
  torchflower_crop=4f8a3c pitcher_crop=5f8f68 big_dripleaf_stem=5b7330 wheat=c2a83e carrots=3f8f2a potatoes=4a9630 beetroots=5a8a30 sugar_cane=8fbf62
  sweet_berry_bush=3a6238 melon_stem=7a9a30 pumpkin_stem=7a9a30 seagrass=2f7a14 tall_seagrass=2f7a14 kelp=56822b
  kelp_plant=56822b cave_vines=5f7a2c cave_vines_plant=5f7a2c weeping_vines=7a0d0d
  weeping_vines_plant=7a0d0d twisting_vines=148c7c twisting_vines_plant=148c7c hanging_roots=a1735b
  crimson_roots=7e0829 warped_roots=148a7c nether_sprouts=149785 nether_wart=7a1418 crimson_fungus=8d2c1d
  warped_fungus=4a6d58 brown_mushroom=9a755c red_mushroom=d94b44 azalea=667d30 flowering_azalea=7c8248
  big_dripleaf=708e34 small_dripleaf=5f7a2e spore_blossom=cf619f cobweb=e5e9ea
  pointed_dripstone=816659 amethyst_cluster=a47fcf*5 large_amethyst_bud=a17ecb*4 medium_amethyst_bud=9e78ca*2
  small_amethyst_bud=8463c0*1 sea_pickle=5a6128*6 fire=e08a2a*15 soul_fire=33c1c5*10`;

/** Blocks that behave, and whose name starts with no material. */
export const FIXTURES = `soul_torch=6ad8de*10 redstone_torch=e02a14*7 soul_lantern=6ad8de*10 iron_bars=8a8c88
  ender_chest=2b3d3f*7`;

/** Things smaller than a block, by shape: 'name=colour', with '*level' for light. */
export const FURNISHINGS: Readonly<Record<string, string>> = {
  candle: 'candle=e8ca98',
  rod: 'end_rod=f4ece2*14',
  lightning_rod:
    'lightning_rod=c56f53 exposed_lightning_rod=a17e68 weathered_lightning_rod=6c996e oxidized_lightning_rod=52a385',
  chain: 'chain=33394a iron_chain=33394a bamboo=5d9020',
  campfire: 'campfire=f09a30*15 soul_campfire=4fc8d0*10',
  half: `stonecutter=7b776f daylight_detector=83745f sculk_sensor=0b4a56*1
    calibrated_sculk_sensor=3c5a78*1 sculk_shrieker=4a6660`,
  table: 'enchanting_table=813d49*7 end_portal_frame=5b7861*1 end_portal=0c1018*15',
  cake: 'cake=f0dcd2',
  anvil: 'anvil=454545 chipped_anvil=454545 damaged_anvil=454545',
  cauldron: 'cauldron=4a494a water_cauldron=44506a lava_cauldron=8a5230*15 powder_snow_cauldron=8a8c8e',
  stand: 'brewing_stand=7a6550*1',
  bell: 'bell=f5d04a',
  pot: 'flower_pot=7c4535',
  potted: 'potted_plant=4c8a32',
  egg: 'dragon_egg=140c18*1 sniffer_egg=87493a decorated_pot=8a4d3b grindstone=8e8e8e',
  lump: 'turtle_egg=e4e2bf conduit=a08c71*15 heavy_core=52565e dried_ghast=a09896',
  head: `skeleton_skull=c4c4c4 wither_skeleton_skull=303030 zombie_head=4a7a3a player_head=a87c5c creeper_head=5cb450
    dragon_head=1c181e piglin_head=e09c78`,
  chorus: 'chorus_plant=5e395e',
  pod: 'cocoa=9a5b28',
  portal: 'nether_portal=6a14d0c0*11',
  lever: 'lever=76695a',
  hook: 'tripwire_hook=8f8576',
  diode: 'repeater=a09d9c comparator=a6a19f',
  wire: 'redstone_wire=a01008 tripwire=b0b0b0',
  rail: 'rail=7e705a powered_rail=9a7a48 detector_rail=7b695a activator_rail=73574a',
  cling: 'vine=3d6e22 glow_lichen=70837a90*7 sculk_vein=0a3a44 resin_clump=df7018',
  pad: 'lily_pad=2a8030',
  litter: 'pink_petals=f2b5d8 wildflowers=e8d468 leaf_litter=8a6238 frogspawn=6a5c5490',
  frame: 'item_frame=8a6238 glow_item_frame=b09a58',
};

/** The light of blocks that glow only while they are lit, or bear berries. */
export const LIT_LEVELS: readonly (readonly [RegExp, number])[] = [
  [/furnace$|smoker$/, 13],
  [/redstone_ore$/, 9],
  [/candle/, 6],
  [/oxidized_copper_bulb$/, 4],
  [/weathered_copper_bulb$/, 8],
  [/exposed_copper_bulb$/, 12],
  [/copper_bulb$/, 15],
  [/^cave_vines/, 14],
];
